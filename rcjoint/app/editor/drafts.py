"""A model as it stands in the page, saved or not."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rcjoint.app.files import model_path
from rcjoint.app.workspace import Workspace
from rcjoint.model import Model
from rcjoint.model.input.files import load_tables, with_inherited
from rcjoint.model.input.mistakes import in_file
from rcjoint.support import limits
from rcjoint.support.errors import InputError
from rcjoint.support.reading import parse_toml


@dataclass(frozen=True)
class Draft:
    space: Workspace
    name: str
    text: str

    @property
    def path(self) -> Path:
        return model_path(self.space, self.name)

    def own_tables(self) -> dict[str, Any]:
        limits.require("file_size", len(self.text.encode()), f"{self.name}: the size in bytes")
        return parse_toml(self.text, self.name)

    def all_tables(self) -> dict[str, Any]:
        """With those that it inherits."""
        with self.space.fence():
            return with_inherited(self.own_tables(), self.path)

    def model(self) -> Model:
        with self.space.fence():
            return load_tables(self.own_tables(), self.path)

    def mistakes(self, error: InputError) -> list[dict[str, str]]:
        """Each with its dotted key, which is empty if it names none."""
        found = []
        for key, cause in in_file(error, "").found:
            cause = self.space.tidy(cause).removeprefix(f"{self.name}: ")
            if not key and (named := re.match(r"([a-z_]+(?:\.[\w-]+)*): (.*)", cause, re.DOTALL)):
                key, cause = named.groups()
            found.append({"key": key, "cause": cause})
        return found
