"""What the user describes: units, materials, joints, cages and loading."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rcjoint.model.input.files import load
    from rcjoint.model.input.overrides import parse_settings
    from rcjoint.model.joints import Model

__all__ = ["Model", "load", "parse_settings"]

_HOMES = {"Model": "joints", "load": "input.files", "parse_settings": "input.overrides"}


def __getattr__(name: str) -> Any:
    # The solver and the mesher import this package for its general parts alone, and need no schema.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
