"""Symmetric 3x3 tensors as tuples of six components in Voigt order, for compiled code."""

import math
from typing import Any, NamedTuple

from rcjoint.support.arrays import Floats
from rcjoint.support.runtime import formula

Vector = tuple[float, float, float]
Tensor = tuple[float, float, float, float, float, float]
Axes = tuple[Vector, Vector, Vector]
Record = Any
"""One row of a record array."""


class Principal(NamedTuple):
    """Principal values, largest first, and their unit directions."""

    values: Vector
    axes: Axes


@formula
def vector(row: Floats) -> Vector:
    return row[0], row[1], row[2]


@formula
def tensor(row: Floats) -> Tensor:
    return row[0], row[1], row[2], row[3], row[4], row[5]


@formula
def strain_tensor(row: Floats) -> Tensor:
    """Tensor components of a strain that is stored with engineering shears."""
    return row[0], row[1], row[2], 0.5 * row[3], 0.5 * row[4], 0.5 * row[5]


@formula
def store(row: Floats, values: tuple[float, ...]) -> None:
    for i in range(len(values)):
        row[i] = values[i]


@formula
def add(a: Tensor, factor: float, b: Tensor) -> Tensor:
    """a + factor b."""
    return (
        a[0] + factor * b[0],
        a[1] + factor * b[1],
        a[2] + factor * b[2],
        a[3] + factor * b[3],
        a[4] + factor * b[4],
        a[5] + factor * b[5],
    )


@formula
def affine(factor: float, a: Tensor, shift: float) -> Tensor:
    """factor a + shift I."""
    diagonal = (factor * a[0] + shift, factor * a[1] + shift, factor * a[2] + shift)
    return diagonal[0], diagonal[1], diagonal[2], factor * a[3], factor * a[4], factor * a[5]


@formula
def trace(a: Tensor) -> float:
    return a[0] + a[1] + a[2]


@formula
def norm_squared(a: Tensor) -> float:
    return a[0] * a[0] + a[1] * a[1] + a[2] * a[2] + 2.0 * (a[3] * a[3] + a[4] * a[4] + a[5] * a[5])


@formula
def dot(u: Vector, v: Vector) -> float:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


@formula
def cross(u: Vector, v: Vector) -> Vector:
    return u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]


@formula
def _combine(a: float, u: Vector, b: float, v: Vector) -> Vector:
    return a * u[0] + b * v[0], a * u[1] + b * v[1], a * u[2] + b * v[2]


@formula
def _unit(u: Vector) -> Vector:
    return _combine(1.0 / math.sqrt(dot(u, u)), u, 0.0, u)


@formula
def rows(a: Tensor) -> Axes:
    return (a[0], a[3], a[5]), (a[3], a[1], a[4]), (a[5], a[4], a[2])


@formula
def component(a: Tensor, u: Vector, v: Vector) -> float:
    """u . a . v"""
    x, y, z = rows(a)
    return dot(u, (dot(x, v), dot(y, v), dot(z, v)))


@formula
def normals(a: Tensor, axes: Axes) -> Vector:
    """The normal components of a along three directions."""
    return component(a, axes[0], axes[0]), component(a, axes[1], axes[1]), component(a, axes[2], axes[2])


@formula
def dyad(u: Vector, v: Vector) -> Tensor:
    """The symmetric part of u (x) v."""
    return (
        u[0] * v[0],
        u[1] * v[1],
        u[2] * v[2],
        0.5 * (u[0] * v[1] + u[1] * v[0]),
        0.5 * (u[1] * v[2] + u[2] * v[1]),
        0.5 * (u[0] * v[2] + u[2] * v[0]),
    )


@formula
def add_outer(matrix: Floats, factor: float, a: Tensor) -> None:
    """Add factor a (x) a to a 6x6 matrix that acts on engineering strains."""
    for i in range(6):
        for j in range(6):
            matrix[i, j] += factor * a[i] * a[j]


@formula
def set_isotropic(matrix: Floats, two_mu: float, lame: float) -> None:
    for i in range(6):
        for j in range(6):
            matrix[i, j] = lame if i < 3 and j < 3 else 0.0
        matrix[i, i] += two_mu if i < 3 else 0.5 * two_mu


@formula
def eigenvalues(a: Tensor) -> Vector:
    """Largest first, from the cubic 4c^3 - 3c = r by two Newton steps, which beat its cosine form."""
    mean = trace(a) / 3.0
    deviator = affine(1.0, a, -mean)
    size = math.sqrt(norm_squared(deviator) / 6.0)
    x, y, z = rows(deviator)
    signed = dot(x, cross(y, z)) / (2.0 * size * size * size + 1e-90)
    r = min(abs(signed), 1.0)
    c = 0.8660254037844386 + r * (0.1606942962155614 - 0.0267197 * r)
    c = (8.0 * c * c * c + r) / (12.0 * c * c - 3.0)
    c = (8.0 * c * c * c + r) / (12.0 * c * c - 3.0)
    gap = math.sqrt(max(3.0 * (1.0 - c * c), 0.0))
    first = 2.0 * c if signed >= 0.0 else c + gap
    third = c + gap if signed >= 0.0 else 2.0 * c
    return mean + size * first, mean + size * (third - first), mean - size * third


@formula
def _eigenvector(a: Tensor, value: float) -> Vector:
    """The direction of an eigenvalue that stands apart from the other two."""
    x, y, z = rows(affine(1.0, a, -value))
    best = cross(x, y)
    for other in (cross(y, z), cross(z, x)):
        if dot(other, other) > dot(best, best):
            best = other
    return _unit(best) if dot(best, best) > 1e-120 else (1.0, 0.0, 0.0)


@formula
def principal(a: Tensor) -> Principal:
    """Find the most distinct direction first, then the other two by a rotation in their plane."""
    values = eigenvalues(a)
    first_apart = values[0] - values[1] >= values[1] - values[2]
    n = _eigenvector(a, values[0] if first_apart else values[2])
    u = _unit((-n[2], 0.0, n[0]) if abs(n[0]) > abs(n[1]) else (0.0, n[2], -n[1]))
    v = cross(n, u)
    half_difference, shear = 0.5 * (component(a, u, u) - component(a, v, v)), component(a, u, v)
    radius = math.sqrt(half_difference**2 + shear**2)
    if radius < 1e-60:
        larger = u
    elif half_difference >= 0.0:
        larger = _unit(_combine(half_difference + radius, u, shear, v))
    else:
        larger = _unit(_combine(shear, u, radius - half_difference, v))
    smaller = cross(n, larger)
    return Principal(values, (n, larger, smaller) if first_apart else (larger, smaller, n))


@formula
def coaxial(a: Tensor, values: Vector, results: Vector) -> Tensor:
    """The tensor with a's principal directions and `results` in place of its eigenvalues `values`.

    Newton's interpolation polynomial, evaluated at a, needs no eigenvectors.
    """
    spread = values[0] - values[2] + 1e-16
    upper_gap, lower_gap = values[0] - values[1], values[1] - values[2]
    upper = (results[0] - results[1]) / upper_gap if upper_gap > 1e-6 * spread else 0.0
    lower = (results[1] - results[2]) / lower_gap if lower_gap > 1e-6 * spread else 0.0
    shifted = affine(1.0, a, -values[1])
    x, y, z = rows(shifted)
    square = (dot(x, x), dot(y, y), dot(z, z), dot(x, y), dot(y, z), dot(x, z))
    curvature = (upper - lower) / spread
    return add(affine(upper - curvature * upper_gap, shifted, results[1]), curvature, square)
