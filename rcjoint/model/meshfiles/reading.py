"""Reading Gmsh, VTU and Abaqus files, and refusing what would be misread."""

import contextlib
import io
import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from rcjoint.model.meshfiles.abaqus import read_abaqus
from rcjoint.model.meshfiles.contents import CORNER_COUNTS, Cells, MeshFile, of_kind
from rcjoint.support.errors import InputError
from rcjoint.support.reading import decode, read_bytes

_GMSH_ENTITIES = ("point", "curve", "surface", "volume")


def read_mesh_file(file: str | Path) -> MeshFile:
    """A mesh of eight-node bricks from a .msh (Gmsh 2.2 or 4.1), .vtu or flat Abaqus .inp file."""
    path = Path(file)
    readers = {".msh": _read_gmsh, ".vtu": _read_vtu, ".inp": read_abaqus}
    if path.suffix.lower() not in readers:
        raise InputError(f"{path}: a mesh file must end in {', '.join(readers)}")
    cells = readers[path.suffix.lower()](path, read_bytes(path, "mesh_file_size"))
    for kind in dict.fromkeys(kind for kind, _ in cells.blocks if kind not in CORNER_COUNTS):
        number = sum(len(block) for name, block in cells.blocks if name == kind)
        raise InputError(
            f"{path}: it has {number} cells of type {kind}; only eight-node bricks can be solved, "
            "with two-node lines for bars and four-node faces for groups"
        )
    bricks = of_kind(cells.blocks, "hexahedron")
    if not len(bricks):
        hint = "; where there are physical groups, Gmsh saves only their elements" if cells.blocks else ""
        raise InputError(f"{path}: it has no bricks{hint}")
    points = np.asarray(cells.points, dtype=float)
    if points.shape[1:] != (3,) or not np.isfinite(points).all():
        raise InputError(f"{path}: every node needs three finite coordinates")
    if any(block.size and (block.min() < 0 or block.max() >= len(points)) for _, block in cells.blocks):
        raise InputError(f"{path}: a cell uses a node that the file does not have")
    groups = {name: [(k, c) for k, c in blocks if len(c)] for name, blocks in cells.groups.items()}
    return MeshFile(path, points, bricks, {name: blocks for name, blocks in groups.items() if blocks})


def _meshio(path: Path, content: bytes, format_name: str) -> Any:
    """The mesh in `content`, which stands for the file at `path`."""
    import meshio

    try:
        # meshio reads only real files.
        with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
            (copy := Path(folder, "mesh")).write_bytes(content)
            # The format's own reader raises where meshio.read would exit; its warnings are checked for here.
            return getattr(meshio, format_name).read(str(copy))
    except OSError:
        raise
    except Exception as error:  # A damaged file fails anywhere in the reader, with any kind of error.
        cause = f" ({error})" if str(error) else ""
        if "gmsh:physical" in cause:
            cause = " (some elements are in no physical group: save it without Mesh.SaveAll)"
        raise InputError(f"{path}: it cannot be read as a {path.suffix} mesh{cause}") from None


def _as_gmsh_writes(path: Path, content: bytes) -> bytes:
    """A text mesh without what an editor adds: another encoding, other line ends, spaces and empty lines."""
    if re.search(rb"\$MeshFormat\s+[\d.]+ 1 ", content[:10_000]):
        return content
    lines = (line.strip() for line in decode(content, str(path)).split("\n"))
    return "".join(f"{line}\n" for line in lines if line).encode()


def _read_gmsh(path: Path, content: bytes) -> Cells:
    content = _as_gmsh_writes(path, content)
    if not re.match(rb"\$(MeshFormat|Comments)\r?\n", content):
        raise InputError(f"{path}: its first line is not $MeshFormat; save it again from Gmsh")
    if b"$EndElements" not in content:
        raise InputError(f"{path}: it ends before its list of elements does")
    mesh = _meshio(path, content, "gmsh")
    cells = Cells(mesh.points, [(block.type, block.data) for block in mesh.cells])
    names = {(int(dimension), int(tag)): name for name, (tag, dimension) in mesh.field_data.items()}
    for number, tags in enumerate(mesh.cell_data.get("gmsh:physical", [])):
        block = mesh.cells[number]
        for tag in np.unique(tags[tags > 0]).tolist():
            name = names.get((block.dim, tag), f"{_GMSH_ENTITIES[block.dim]} {tag}")
            cells.groups[name].append((block.type, block.data[tags == tag]))
    # Format 4.1 tags a cell with its first group only, and lists the others as sets.
    for name in mesh.field_data:
        for block, members in zip(mesh.cells, mesh.cell_sets.get(name, []), strict=False):
            if members is not None:
                cells.groups[name].append((block.type, block.data[members]))
    return cells


def _read_vtu(path: Path, content: bytes) -> Cells:
    mesh = _meshio(path, content, "vtu")
    stated = sum(map(int, re.findall(rb"NumberOfCells\s*=\s*[\"']\s*(\d+)", content)))
    if skipped := stated - sum(len(block) for block in mesh.cells):
        raise InputError(
            f"{path}: {skipped} of its cells cannot be read, being of another type (such as voxels) or in "
            "several pieces; save it as one piece of hexahedra"
        )
    cells = Cells(mesh.points, [(block.type, block.data) for block in mesh.cells])
    nodes = np.arange(len(mesh.points))[:, None]
    arrays = [(name, "vertex", nodes, values) for name, values in mesh.point_data.items()]
    for name, per_block in mesh.cell_data.items():
        arrays += [(name, b.type, b.data, values) for b, values in zip(mesh.cells, per_block, strict=True)]
    for name, kind, members, values in arrays:
        # An array with very many values numbers its cells rather than grouping them.
        if values.dtype.kind in "iu" and values.size == len(members) and len(np.unique(values)) <= 100:
            for value in np.unique(values):
                cells.groups[f"{name} {value}"].append((kind, members[values.ravel() == value]))
    return cells
