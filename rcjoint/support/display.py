"""Lets an object of any layer show itself in a notebook, without importing the layers that draw it."""

from collections.abc import Callable
from typing import ClassVar


class Displayed:
    """IPython's display protocol. A terminal never asks for the HTML, and prints the `repr`."""

    _to_html: ClassVar[Callable[[object], str]]
    """The package's `__init__` sets it."""

    def _repr_html_(self) -> str:
        return Displayed._to_html(self)
