"""A model in a notebook: its elevation and its keys."""

from dataclasses import replace
from pathlib import Path

from rcjoint.export.drafting.actions import actions
from rcjoint.export.drafting.outlines import bounds, needs_mesh
from rcjoint.export.drafting.views import Views
from rcjoint.mesh import Mesh, build_mesh
from rcjoint.model import Model
from rcjoint.model.parts import Structure
from rcjoint.notebook.card import Card
from rcjoint.post.drawing.sections import elevation
from rcjoint.post.drawing.style import Picture
from rcjoint.post.report.input_tables import defaults_table, keys_table
from rcjoint.support.errors import InputError

_MOST_BYTES = 2_000_000
"""Of a mesh file that is read only to be shown."""
_MOST_BRICKS = 30
"""Along the specimen, in a mesh that is made only for its outline."""


def model_card(model: Model) -> Card:
    card = Card(model.title or model.source or "Model", f"A model of type {model.type}. {units_of(model)}")
    card.picture("Elevation", lambda: elevation_of(model))
    given = {key: value for key, value in model.to_dict().items() if key not in ("format", "title")}
    card.table(keys_table(given, model))
    with card.folded("Defaults that were filled in"):
        card.table(defaults_table(model))
    return card


def units_of(model: Model) -> str:
    return f"Units: {', '.join(map(model.unit_system.label, ('force', 'length', 'stress')))}."


def elevation_of(model: Model) -> Picture:
    """With its bars, supports and loads."""
    structure, units = model.structure(), model.unit_system
    mesh = _outline_mesh(structure) if needs_mesh(structure) else None
    view = Views(structure, mesh).elevation()
    return elevation("", view, structure.bar_groups, (), actions(structure, mesh, units), units)


def _outline_mesh(structure: Structure) -> Mesh:
    """Without bars, and coarse however fine the model's own is."""
    meshing = structure.meshing
    if not meshing.file:
        size = max(meshing.size, float(bounds(structure, None).extent.max()) / _MOST_BRICKS)
        meshing = replace(meshing, size=size)
    elif (file := Path(meshing.file)).is_file() and file.stat().st_size > _MOST_BYTES:
        raise InputError("Its mesh file is large. `rcjoint plot MODEL` draws it.")
    return build_mesh(replace(structure, meshing=meshing, bar_groups=()))
