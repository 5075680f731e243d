"""The joint types. A type is a subclass of `Model` that expands into general parts."""

from rcjoint.model.joints.beam import SimpleBeam
from rcjoint.model.joints.column import CantileverColumn
from rcjoint.model.joints.custom import Custom
from rcjoint.model.joints.tee import Tee
from rcjoint.model.schema import Model

TYPES: dict[str, type[Model]] = {
    "tee": Tee,
    "column": CantileverColumn,
    "beam": SimpleBeam,
    "custom": Custom,
}
