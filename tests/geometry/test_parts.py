import math

import numpy as np
import pytest
from scipy.integrate import quad

import mbd
from mbd.geometry.chain import seated_axes, seated_positions
from mbd.geometry.dimensions import build_stack
from mbd.geometry.parts import build_parts
from mbd.geometry.profile import Profile, Segment
from mbd.laws.seal import Seal, free_length
from mbd.scenarios.presets import PRESETS


def scenario(**bearing):
    return {"units": "kN, mm", "bearing": bearing, "load": {"vertical": 100}, "solver": {"duration": 1}}


def stack_of(preset):
    return mbd.load_scenario(scenario(preset=preset)).problem.bearings[0].stack


def test_a_hemisphere_has_its_textbook_properties():
    profile = Profile((Segment("back", (0, 0), (2, 0)), Segment("slider", (2, 0), (0, 2), centre=0.0)))
    solid = profile.mass_properties(3.0)
    mass = 3.0 * 2 / 3 * math.pi * 2**3
    assert (solid.mass, solid.centre) == pytest.approx((mass, 3 / 8 * 2))
    assert (solid.axial_inertia, solid.transverse_inertia) == pytest.approx((2 / 5 * mass * 4, 83 / 320 * mass * 4))


def test_a_slide_plate_weighs_what_its_shells_do():
    stack = stack_of("san-bernardino")
    outer, inner = stack.surfaces[:2]

    def thickness(r):
        underside = outer.R - outer.h - math.sqrt(outer.R**2 - r**2)
        dish = inner.R - inner.h - math.sqrt(inner.R**2 - min(r, inner.dish_diameter / 2) ** 2)
        return dish + inner.ring_height * (r > inner.dish_diameter / 2) - underside

    volume = quad(lambda r: 2 * math.pi * r * thickness(r), 0, outer.b / 2, points=[inner.dish_diameter / 2])[0]
    assert build_parts(stack)[1].properties.mass == pytest.approx(7850 * volume, rel=1e-8)


@pytest.mark.parametrize("preset", PRESETS)
def test_meshes_are_watertight_and_match_the_exact_properties(preset):
    for part in build_parts(stack_of(preset)):
        mesh, exact = part.profile.mesh(), part.properties
        mesh.density = 7850
        assert mesh.is_watertight and mesh.is_winding_consistent
        # A 128-gon lacks 0.04 % of its circle's area, and twice that of its inertia.
        assert mesh.mass == pytest.approx(exact.mass, rel=1e-3)
        assert mesh.center_mass == pytest.approx([0, 0, exact.centre], abs=1e-3 * mesh.extents[2])
        inertia = [exact.transverse_inertia, exact.transverse_inertia, exact.axial_inertia]
        assert np.diag(mesh.moment_inertia) == pytest.approx(inertia, rel=2e-3)


def test_the_default_rings_give_the_published_seal_lengths():
    """Table 8-3 of Sarlis and Constantinou (2013)."""
    stack = stack_of("san-bernardino")
    assert free_length(stack, Seal(True, 1, 1, attachment=1.0, bulge=0.0)) == pytest.approx(0.0583, abs=1e-4)
    assert free_length(stack, Seal(True, 1, 1, attachment=0.05, bulge=0.02)) == pytest.approx(0.2634, abs=1e-3)


def test_a_seated_chain_rises_like_a_pendulum():
    stack = build_stack("double", [1.2, 1.235], [0.1, 0.1], [0.2, 0.2], [0.3, 0.3])
    top = seated_positions(stack, seated_axes(stack, [0.18, 0.24], [0, 0], [0, 0]))[-1]
    assert top - [0, 0, stack.height] == pytest.approx([0.18, 0.24, 0.02023], abs=1e-5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"ring_height": [38, 60, 60, 38]},
            r"bearing.ring_height: the bottom slide plate and the top slide plate collide",
        ),
        (
            {"ring_height": [120, 19, 19, 120]},
            r"bearing.ring_height: the bottom concave plate and the top concave plate",
        ),
        ({"d": [406, 200, 152, 406]}, r"bearing.d: the dish of surface 2 is b \+ 2d = 806.4 mm wide.*only 762 mm"),
        ({"R": [700, 991, 991, 3962]}, r"bearing.R: the dish of surface 1"),
        ({"h": [100, 115, 115, 165]}, r"bearing.h: the bottom slide plate has no thickness"),
        ({"h": [165, 40, 40, 165]}, r"bearing.h: the dishes of surfaces 2 and 3 overlap"),
        ({"h": [165, 115, 115]}, r"bearing.h: a triple bearing has 4 surfaces, but 3"),
        ({"R": [1000, 991, 991, 3962], "d": [10, 152, 152, 406]}, r"bearing.R: the bottom slide plate's outer face"),
    ],
)
def test_an_impossible_bearing_is_refused_by_its_dimension(change, message):
    with pytest.raises(mbd.InputError, match=message):
        mbd.load_scenario(scenario(preset="full-b", **change))
