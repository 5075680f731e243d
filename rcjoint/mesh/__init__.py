"""Bricks by Gmsh or from a file, and bars cut at their faces."""
