"""3D nonlinear finite element analysis of reinforced concrete joints.

    model = rcjoint.load("peer-a2")
    results = rcjoint.run(model)
    results.crack_map()

Names are imported on first use, so that the command line starts quickly.
"""

import importlib
from typing import TYPE_CHECKING, Any

from rcjoint.errors import InputError
from rcjoint.version import __version__

if TYPE_CHECKING:
    from rcjoint.api import open_results, run
    from rcjoint.model import Model, load
    from rcjoint.post.results import Results

_HOMES = {
    "Model": "rcjoint.model",
    "load": "rcjoint.model",
    "run": "rcjoint.api",
    "open_results": "rcjoint.api",
    "Results": "rcjoint.post.results",
}

__all__ = ["InputError", "Model", "Results", "__version__", "load", "open_results", "run"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'rcjoint' has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
