"""Bricks by Gmsh or from a file, and bars cut at their faces."""

from rcjoint.mesh.build import build_mesh
from rcjoint.mesh.data import Location, Mesh, Segments, Selection
from rcjoint.mesh.search import locate
from rcjoint.mesh.selection import select

__all__ = ["Location", "Mesh", "Segments", "Selection", "build_mesh", "locate", "select"]
