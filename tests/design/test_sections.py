"""Moment-curvature, against an independent library and against closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

import rcjoint
from rcjoint.design.laws import Mander, steel_stress
from rcjoint.design.sections import middle_strains, moment_curvature, nominal_moment
from rcjoint.design.survey.cage import Cage
from rcjoint.design.survey.column import Column
from rcjoint.design.survey.slices import Body
from rcjoint.model.shapes import Cylinder


def column_of(name, overrides=None):
    structure = rcjoint.load(name, overrides).structure()
    return Column(structure, Cage(structure.bar_groups), Body.of(structure))


def independent_section(column):
    """The same laws on shapes that structuralcodes meshes and integrates itself."""
    pytest.importorskip("structuralcodes")
    from shapely import Point, box, unary_union
    from structuralcodes.geometry import CompoundGeometry, SurfaceGeometry, add_reinforcement
    from structuralcodes.materials.basic import GenericMaterial
    from structuralcodes.materials.constitutive_laws import UserDefined
    from structuralcodes.sections import BeamSection

    def material(law):
        sizes = np.concatenate([np.linspace(2e-5, 0.012, 300), np.linspace(0.0125, 0.5, 400)])
        strain = np.concatenate([-sizes[::-1], [0.0], sizes])
        return GenericMaterial(1.0, UserDefined(strain, -law(-strain)))

    def outline(shape):
        if isinstance(shape, Cylinder):
            return Point(0, 0).buffer(shape.diameter / 2, quad_segs=24)
        return box(shape.lower[1], shape.lower[0], shape.upper[1], shape.upper[0])

    structure, hinge = column.structure, np.array([[0.0, 0.0, 5.0]])
    solid = next(solid for solid in structure.solids if solid.name == "column")
    zone = next(zone for zone in structure.confined_zones if zone.shape.contains(hinge)[0])
    group = next(group for group in structure.bar_groups if group.role == "column")
    places = [(bar.points[-1][1], bar.points[-1][0]) for bar in group.bars]
    side = math.sqrt(group.area) / 2
    holes = unary_union([box(y - side, x - side, y + side, x + side) for y, x in places])
    parts = (
        (outline(solid.shape) - outline(zone.shape) - holes, Mander.of(solid.material)),
        (outline(zone.shape) - holes, Mander.of(solid.material, zone.pressure)),
    )
    geometry = CompoundGeometry(
        [
            SurfaceGeometry(piece, material(law))
            for shape, law in parts
            for piece in getattr(shape, "geoms", [shape])
        ]
    )
    steel = material(lambda strain: steel_stress(group.steel, strain))
    for place in places:
        geometry = add_reinforcement(geometry, place, math.sqrt(4 * group.area / math.pi), steel)
    return BeamSection(geometry, integrator="fiber", mesh_size=0.001)


@pytest.mark.parametrize(("name", "axial"), [("peer-a2", 145.1), ("peer-a3", 146.6), ("peer-b1", 900)])
def test_moment_curvature_agrees_with_structuralcodes(name, axial):
    column = column_of(name, {"loading.axial_load": axial})
    curvature, moment = column.response.curvature[1::2], column.response.moment[1::2]
    calculator = independent_section(column).section_calculator
    theirs = calculator.calculate_moment_curvature(n=-column.axial, chi=-curvature, tol=10.0)
    assert np.abs(theirs.m_y) == approx(moment, rel=0.02)


def test_limit_states_reach_their_strains_and_balance_the_axial_load():
    column = column_of("peer-b1")
    section, response, steel = column.section, column.response, column.main.steel
    lowest = section.bars[0].height.min()

    def strain(state, height):
        return state.curvature * (height - section.depth / 2 + state.neutral_axis)

    assert strain(response.first_yield, lowest) == approx(-steel.fy / steel.modulus)
    assert strain(response.ideal, section.depth / 2) == approx(0.004)
    assert response.limited_by == "concrete"
    assert strain(response.ultimate, section.core_depth / 2) == approx(section.crushing_strain)
    curvature = response.curvature[1:]
    assert section.resultants(middle_strains(section, column.axial, curvature), curvature)[0] == approx(
        column.axial
    )


def test_stress_block_moment_of_two_layers_of_bars():
    """Both layers yield, so M = P (h - a) / 2 + A_s fy (d - d'), less the concrete that the bars displace."""
    column = column_of("peer-a3", {"column.bars.per_face": 16, "loading.axial_load": 900})
    fc, depth, layer = column.concrete.fc, column.depth, column.bars.area / 2
    block = (column.axial + 0.85 * fc * layer) / (0.85 * fc * depth)
    expected = (
        0.85 * fc * depth * block * (depth - block) / 2
        + layer * (column.fy - 0.85 * fc / 2) * column.bar_spread
    )
    assert nominal_moment(column.section, column.axial) == approx(expected, rel=1e-3)


@pytest.mark.parametrize("overrides", [{}, {"column.octagonal": True}])
def test_strips_and_bars_fill_the_section(overrides):
    column = column_of("peer-a2", overrides)
    parts = (*column.section.strips, *column.section.bars)
    assert sum(part.area.sum() for part in parts) == approx(column.area, rel=1e-3)


def test_the_laws_are_those_of_the_finite_elements():
    from rcjoint.constitutive.concrete.couplings import hoop_gain
    from rcjoint.constitutive.steel.curve import flow_stress, pack

    assert Mander(30, 27_000, pressure=3).strength == approx(30 * hoop_gain(0.1))
    steel = column_of("peer-a2").main.steel
    strains = np.linspace(0.003, steel.ultimate_strain, 9)
    record = pack([steel]).view(np.recarray)[0]
    assert steel_stress(steel, strains) == approx([flow_stress.py_func(record, e).stress for e in strains])


def test_a_curve_is_found_once_for_equal_sections_and_never_lent_to_another():
    one, same = (column_of("column") for _ in range(2))
    assert one.response is same.response
    assert moment_curvature(one.section, 2 * one.axial).peak.moment > one.response.peak.moment
    for change in ({"concrete.fc": 45}, {"steel.fy": 500}, {"column.bars.size": "D25"}):
        assert column_of("column", change).response.peak.moment > one.response.peak.moment
