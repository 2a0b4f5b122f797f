"""The answer belongs to the building, not to where or how it was drawn."""

import numpy as np
import pytest

from tests import shapes

LEAST_THICKNESS = 0.107478  # t/R of a semicircle that only just stands (Milankovitch)
PORTAL_FACTOR = 1.5056  # rigid-block reference


def random_outline(chance):
    span = chance.uniform(3, 9)
    return [
        shapes.arch(span, span * chance.uniform(0.55, 0.9), span * chance.uniform(0.07, 0.14)),
        shapes.portal(span, span * chance.uniform(0.08, 0.13), span * chance.uniform(0.15, 0.3), span * 0.7),
        shapes.arcade(
            2, span, span * 0.11, span * chance.uniform(0.15, 0.3), span * 0.3, span * chance.uniform(0.4, 1)
        ),
    ][chance.integers(3)]


@pytest.mark.parametrize("seed", range(8))
def test_moving_turning_mirroring_and_scaling_leave_the_factor_alone(seed, analyse):
    chance = np.random.default_rng(seed)
    mesh = shapes.prism(random_outline(chance))
    scale = 10 ** chance.uniform(-1.3, 1)
    moved = shapes.placed(mesh, chance.uniform(0, 360), chance.uniform(-1, 1, 3) * (5e5, 5e6, 900), scale, seed % 2)
    (before,), (after,) = analyse(mesh)["sections"], analyse(moved)["sections"]
    assert after["geometric_factor"] == pytest.approx(before["geometric_factor"], rel=1e-3)
    assert after["seismic_coefficient"] == pytest.approx(before["seismic_coefficient"], abs=3e-4)
    assert after["weight_kN"] == pytest.approx(before["weight_kN"] * scale**3, rel=1e-3)


def test_finer_joints_converge_on_the_least_thickness_of_a_semicircle(analyse):
    ring = shapes.ring(4 - 2 * LEAST_THICKNESS, 4 * LEAST_THICKNESS, facets=720)
    factors = [
        analyse(ring, study=f"[joints]\nrefinement = {fineness}")["sections"][0]["geometric_factor"]
        for fineness in (1 / 9, 1 / 3, 4)  # each keeps the joints of the one before
    ]
    errors = np.abs(np.subtract(factors, 1))
    assert errors[0] > errors[1] > errors[2]
    assert errors[2] < 2e-4


def test_the_same_input_gives_the_same_result_file(analyse):
    assert analyse(shapes.portal(5, 0.5, 1.2, 4)) == analyse(shapes.portal(5, 0.5, 1.2, 4))


def test_element_boundaries_and_hairline_gaps_are_not_joints(analyse):
    halves = [shapes.ring(2.5, 0.5, *angles, centre=(0, 4.003)) for angles in ((0, 90), (90, 180))]
    piers = [shapes.box(2.5, 0, 3.7, 4), shapes.box(-3.7, 0, -2.5, 4)]
    (section,) = analyse(*halves, *piers)["sections"]
    assert section["geometric_factor"] == pytest.approx(PORTAL_FACTOR, rel=0.01)
