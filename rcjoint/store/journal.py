"""results.journal: what a run has reached since results.h5 was written. It is only ever appended to.

A record is three unsigned little-endian numbers (length of its JSON, length of its arrays, CRC-32 of both),
then the JSON, then the float32 arrays. A record that a crash cut short fails its checksum and is left out.
"""

import json
import math
import os
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from rcjoint.store.steps import Fields

_HEAD = struct.Struct("<IQI")


@dataclass(frozen=True)
class Record:
    content: dict[str, Any]
    start: int
    end: int
    """Byte offsets in the file."""

    @property
    def has_fields(self) -> bool:
        return "shapes" in self.content


def encode(content: dict[str, Any], fields: Fields | None = None) -> bytes:
    arrays = b""
    if fields is not None:
        content = content | {"shapes": {name: values.shape for name, values in vars(fields).items()}}
        arrays = b"".join(np.asarray(values, dtype="<f4").tobytes() for values in vars(fields).values())
    text = json.dumps(content, default=lambda number: number.item()).encode()
    return _HEAD.pack(len(text), len(arrays), zlib.crc32(arrays, zlib.crc32(text))) + text + arrays


def _read(file: BinaryIO) -> tuple[Record, bytes] | None:
    start = file.tell()
    head = file.read(_HEAD.size)
    if len(head) < _HEAD.size:
        return None
    text_size, array_size, checksum = _HEAD.unpack(head)
    if not text_size or file.tell() + text_size + array_size > os.fstat(file.fileno()).st_size:
        return None
    text, arrays = file.read(text_size), file.read(array_size)
    if zlib.crc32(arrays, zlib.crc32(text)) != checksum:
        return None
    return Record(json.loads(text), start, file.tell()), arrays


def scan(path: Path) -> Iterator[Record]:
    """The records up to the first that is not whole; none if there is no journal."""
    try:
        with path.open("rb") as file:
            while found := _read(file):
                yield found[0]
    except FileNotFoundError:
        return


def read_fields(path: Path, record: Record) -> Fields | None:
    """The fields of a record, or None if the journal no longer holds it."""
    try:
        with path.open("rb") as file:
            file.seek(record.start)
            found = _read(file)
    except FileNotFoundError:
        return None
    if found is None or found[0] != record:
        return None
    values = np.frombuffer(found[1], dtype="<f4").copy()
    shapes = record.content["shapes"]
    pieces = np.split(values, np.cumsum([math.prod(shape) for shape in shapes.values()])[:-1])
    return Fields(**{name: piece.reshape(shapes[name]) for name, piece in zip(shapes, pieces, strict=True)})
