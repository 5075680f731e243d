"""The nodes, elements and sets of a flat Abaqus input file.

meshio's reader is not used: without a word it keeps only the last *NODE block, ends a block at a comment
and gives an ELSET to the wrong block of elements.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from rcjoint.model.meshfiles.contents import CORNER_COUNTS, Cells
from rcjoint.support.errors import InputError
from rcjoint.support.reading import decode

_KINDS = {
    **dict.fromkeys(("C3D8", "C3D8R", "C3D8I", "C3D8H", "C3D8RH", "C3D8IH"), "hexahedron"),
    **dict.fromkeys(("T3D2", "T3D2H", "B31", "B31H"), "line"),
    # Gmsh writes the faces of its physical surfaces as these.
    **dict.fromkeys(("CPS4", "CPS4R"), "quad"),
}
_REFUSED = {
    "INSTANCE": "instances are not read; write a flat file, without parts and assemblies",
    "INCLUDE": "included files are not read; paste their text in",
    **dict.fromkeys(
        ("SYSTEM", "NMAP", "NGEN", "NFILL", "NCOPY", "ELGEN", "ELCOPY"),
        "nodes and elements must be listed one by one, in global coordinates",
    ),
    **dict.fromkeys(("TIE", "MPC", "EQUATION"), "constraints are not read; bricks must share their nodes"),
}


@dataclass
class _Block:
    line: int
    keyword: str
    options: dict[str, str]
    rows: list[list[str]] = field(default_factory=list)

    @property
    def values(self) -> list[str]:
        return [value for row in self.rows for value in row if value]


def _blocks(text: str) -> Iterator[_Block]:
    block = _Block(0, "", {})
    for number, line in enumerate(text.splitlines(), start=1):
        words = [word.strip() for word in line.split(",")]
        if words[0].startswith("**") or not any(words):
            continue
        if words[0].startswith("*"):
            yield block
            pairs = (word.partition("=") for word in words[1:])
            options = {key.strip().upper(): value.strip().strip('"') for key, _, value in pairs}
            block = _Block(number, words[0][1:].strip().upper(), options)
        else:
            block.rows.append(words)
    yield block


def _coordinate(text: str) -> float:
    """An empty one is zero, and Fortran writes 1.5D+02."""
    try:
        return float(text.upper().replace("D", "E") or 0)
    except ValueError:
        raise ValueError(f"{text!r} is not a number") from None


def _number(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise ValueError(f"{text!r} is not the number of a node or an element") from None


class _Deck:
    def __init__(self) -> None:
        self.nodes: dict[int, list[float]] = {}
        self.elements: dict[int, tuple[str, list[int]]] = {}
        self.sets: dict[str, dict[str, list[int]]] = {"NSET": defaultdict(list), "ELSET": defaultdict(list)}
        self.spellings: dict[str, str] = {}

    def read(self, block: _Block) -> None:
        if block.keyword in ("NODE", "ELEMENT", *self.sets):
            for option in {"INPUT", "SYSTEM", "INSTANCE"}.intersection(block.options):
                raise ValueError(f"its option {option} is not read")
        if block.keyword == "NODE":
            new = {
                _number(row[0]): [_coordinate(value) for value in [*row, "", "", ""][1:4]]
                for row in block.rows
            }
            self._refuse_repeats(len(block.rows), set(new), set(self.nodes))
            self.nodes.update(new)
            self._members("NSET", block.options.get("NSET", "")).extend(new)
        elif block.keyword == "ELEMENT":
            self._read_elements(block)
        elif block.keyword in self.sets:
            self._read_set(block)

    def _read_elements(self, block: _Block) -> None:
        name = block.options.get("TYPE", "").upper()
        if name not in _KINDS:
            raise ValueError(f"elements of type {name} cannot be solved; use C3D8 bricks, and T3D2 for bars")
        numbers, width = list(map(_number, block.values)), CORNER_COUNTS[_KINDS[name]] + 1
        if len(numbers) % width:
            raise ValueError(f"an element of type {name} needs its number and {width - 1} nodes")
        new = {numbers[i]: (_KINDS[name], numbers[i + 1 : i + width]) for i in range(0, len(numbers), width)}
        self._refuse_repeats(len(numbers) // width, set(new), set(self.elements))
        self.elements.update(new)
        self._members("ELSET", block.options.get("ELSET", "")).extend(new)

    def _read_set(self, block: _Block) -> None:
        members = self._members(block.keyword, block.options.get(block.keyword, ""))
        if block.keyword == "NSET" and "ELSET" in block.options:
            elements = self._known("ELSET", block.options["ELSET"])
            members += [node for element in elements for node in self.elements[element][1]]
        elif "GENERATE" in block.options:
            existing = self.nodes if block.keyword == "NSET" else self.elements
            for row in block.rows:
                first, last, step = [*(_number(value) for value in row if value), 1, 0, 0][:3]
                if step < 1:
                    raise ValueError("GENERATE needs a first number, a last number and a positive step")
                members += [number for number in existing if number in range(first, last + 1, step)]
        else:
            for value in block.values:
                members += [int(value)] if value.isdigit() else self._known(block.keyword, value.strip('"'))

    def _members(self, keyword: str, name: str) -> list[int]:
        # Abaqus ignores the case of names; a group keeps its first spelling.
        return self.sets[keyword][self.spellings.setdefault(name.upper(), name)] if name else []

    def _known(self, keyword: str, name: str) -> list[int]:
        if self.spellings.get(name.upper()) not in self.sets[keyword]:
            raise ValueError(f'there is no set "{name}" before it')
        return list(dict.fromkeys(self._members(keyword, name)))

    @staticmethod
    def _refuse_repeats(rows: int, new: set[int], old: set[int]) -> None:
        if len(new) < rows or new & old:
            raise ValueError("a number is used twice")


def read_abaqus(path: Path, content: bytes) -> Cells:
    """The cells of the file at `path`, which holds `content`."""
    deck = _Deck()
    blocks = list(_blocks(decode(content, str(path))))
    try:
        for block in blocks:
            if block.keyword in _REFUSED:
                raise ValueError(_REFUSED[block.keyword])
        for block in blocks:
            deck.read(block)
    except (ValueError, KeyError) as error:
        cause = f"element {error} is not defined" if isinstance(error, KeyError) else error
        raise InputError(f"{path}, line {block.line}: *{block.keyword}: {cause}") from None

    index = {number: position for position, number in enumerate(deck.nodes)}

    def cells_of(numbers: list[int]) -> list[tuple[str, np.ndarray]]:
        by_kind = defaultdict(list)
        for kind, nodes in map(deck.elements.__getitem__, numbers):
            by_kind[kind].append([index[node] for node in nodes])
        return [(kind, np.array(rows)) for kind, rows in by_kind.items()]

    try:
        cells = Cells(np.array(list(deck.nodes.values())), cells_of(list(deck.elements)))
        for name, numbers in deck.sets["ELSET"].items():
            cells.groups[name] += cells_of(numbers)
        for name, numbers in deck.sets["NSET"].items():
            cells.groups[name].append(("vertex", np.array([[index[number]] for number in numbers])))
    except KeyError as error:
        raise InputError(f"{path}: node or element {error} is used but not defined") from None
    return cells
