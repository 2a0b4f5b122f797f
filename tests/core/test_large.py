"""The interior-point method, which solves large walls, against HiGHS, hand calculations and published walls."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import sparse

from bridge.cores import using_cores
from bridge.pipeline import run
from bridge.settings import Settings
from sections.stability import capacity, interior, regime, statics
from sections.stability.interior import minimise_large
from sections.stability.solver import NoOptimum, Programme, Rows
from tests import shapes
from tests.validation import rigid_blocks
from tests.validation.masonry import OUTLINES, WALLS

INF = np.inf


@pytest.fixture
def no_fallback(monkeypatch):
    monkeypatch.setattr(interior, "Programme", None)


@pytest.fixture
def all_large(monkeypatch, no_fallback):
    """Every section is solved as a large one is."""
    monkeypatch.setattr(regime, "LARGE", 0)
    monkeypatch.setattr(statics.Statics, "_general_solution", lambda self: (self._end_forces(), False))


def rows(terms, bounds, column_bounds):
    return Rows(sparse.csr_array(np.array(terms, float)), np.array(bounds, float), np.array(column_bounds, float))


# x + y ≤ 4 and x + 3y ≤ 6 meet at (3, 1). The duals solve p + q = 1 and p + 3q = 2.
CORNER = rows([[1, 1], [1, 3], [1, 0]], [[-INF, 4], [-INF, 6], [-INF, 10]], [[0, INF]] * 2)


def test_the_optimum_and_its_prices_are_those_worked_by_hand(no_fallback):
    optimum = minimise_large(CORNER, np.array([-1.0, -2.0]))
    assert optimum.values == pytest.approx([3, 1], abs=1e-5)
    assert optimum.duals == pytest.approx([0.5, 0.5, 0], abs=1e-5)
    assert optimum.binding.tolist() == [True, True, False]


@pytest.mark.parametrize(
    ("programme", "outcome"),
    [
        (rows([[1, 1], [1, 1]], [[-INF, 1], [1.001, INF]], [[0, INF]] * 2), NoOptimum.INFEASIBLE),
        (rows([[1, -1]], [[-INF, 1]], [[0, INF]] * 2), NoOptimum.UNBOUNDED),
        (rows([[0, 1], [0, -1]], [[-INF, 1], [-INF, -2]], [[0, INF]] * 2), NoOptimum.INFEASIBLE),
    ],
    ids=["rows conflict", "no bound", "no bound but no solution either"],
)
def test_no_optimum_is_proved_not_guessed(programme, outcome, no_fallback):
    assert minimise_large(programme, np.array([-1.0, 0.0])) is outcome


def test_an_answer_that_has_drifted_off_its_rows_is_sought_again():
    rows = Rows(sparse.csr_array([[1.0, 1.0]]), np.array([[2.0, 2.0]]), np.array([[0.0, 5.0]] * 2))
    programme = Programme()
    programme.load(rows)
    highs, answers = programme._highs, [SimpleNamespace(col_value=[2.1, 0], row_dual=[1])]

    class Drifting:
        def __getattr__(self, name):
            return answers.pop if name == "getSolution" and answers else getattr(highs, name)

    programme._highs = Drifting()
    assert programme.minimise(np.array([1.0, 2.0])).values == pytest.approx([2, 0])


def test_highs_takes_over_when_the_path_is_lost(monkeypatch):
    monkeypatch.setattr(interior, "STEPS", 1)
    assert minimise_large(CORNER, np.array([-1.0, -2.0])).values == pytest.approx([3, 1])


@pytest.mark.parametrize("seed", range(30))
def test_random_programmes_end_as_in_highs(seed):
    random = np.random.default_rng(seed)
    terms = random.normal(size=(24, 15)) * (random.random((24, 15)) < 0.3)
    middle = terms @ random.normal(size=15) + random.normal(size=24) * (seed % 3 == 0)
    kinds = np.array([[0, 0], [-INF, 0.5], [-0.5, INF], [-1, 1], [0, INF]])
    bounds = middle[:, None] + kinds[random.integers(0, 5, 24)]
    programme, costs = rows(terms, bounds, [[-INF, INF]] * 10 + [[-5, 5]] * 5), random.normal(size=15)
    highs = Programme()
    highs.load(programme)
    wanted, found = highs.minimise(costs), minimise_large(programme, costs)
    if isinstance(wanted, NoOptimum):
        assert found is wanted
    else:
        assert costs @ found.values == pytest.approx(costs @ wanted.values, rel=1e-5)


@pytest.mark.parametrize("name", ["Semicircle, t/R 0.15", "Semicircle, t/R 0.10", "Pointed arch"])
def test_the_reference_arches_come_out_the_same(name, analyse, all_large):
    _, *sizes = OUTLINES[name]
    blocks = rigid_blocks.arch(*sizes)
    thrust = blocks.thrust(blocks.crowns[0])
    factor, seismic = blocks.factor(), blocks.collapse("shaking")
    least, greatest = blocks.least(thrust), blocks.greatest(thrust)
    (section,) = analyse(shapes.arch(*sizes))["sections"]
    arch = section["members"][0]
    assert section["geometric_factor"] == pytest.approx(factor, rel=0.01)
    found = section["seismic_coefficient"], arch["thrust_min_kN"], arch["thrust_max_kN"]
    assert found == (pytest.approx((seismic, least, greatest), rel=0.01) if factor > 1 else (None, None, None))


def _wall(analyse, number):
    stones = shapes.coursed_wall(WALLS[number][0])
    return analyse(*stones, study="[material]\nfriction = 0.65", planes="y=0.5", units="m", up="z")["sections"][0]


@pytest.mark.parametrize("number", [2, 4, 5])
def test_the_published_walls_slide_at_the_published_loads(number, analyse, all_large):
    section = _wall(analyse, number)
    assert section["seismic"]["right"]["associative_coefficient"] == pytest.approx(WALLS[number][1], rel=2e-4)
    assert section["seismic_coefficient"] == pytest.approx(WALLS[number][2], rel=0.03)
    assert section["states"]["seismic_right"]["hinges"]


def test_another_core_hands_over_the_same_answer(analyse, all_large):
    alone = _wall(analyse, 2)
    with using_cores(2):
        assert _wall(analyse, 2) == alone


def test_an_iteration_that_is_cut_short_says_so(analyse, all_large, monkeypatch):
    monkeypatch.setattr(capacity, "ROUNDS", 4)
    section = _wall(analyse, 5)
    assert section["seismic_coefficient"] < WALLS[5][1]
    assert any("did not settle" in text for text in section["assumptions"])


def test_a_wall_whose_load_goes_on_creeping_down_is_followed_beyond_the_budget(analyse, all_large, monkeypatch):
    monkeypatch.setattr(regime, "LARGE_WALL", replace(regime.LARGE_WALL, sliding_budget=0))
    assert _wall(analyse, 4)["seismic_coefficient"] == pytest.approx(WALLS[4][2], rel=0.03)


def test_a_wall_that_cannot_stand_shows_how_it_falls(analyse, all_large):
    (section,) = analyse(shapes.arch(7, 3.5, 1), study="[material]\nfriction = 0.1")["sections"]
    assert (section["verdict"], section["geometric_factor"]) == ("unstable", 0)
    assert section["mechanism"]["sliding_at"]


def test_a_long_low_wall_of_stones_slides_on_its_base(tmp_path, no_fallback):
    # Stones four times as long as high cannot tip at 0.2 g, so the wall holds until the friction is used up.
    stones = shapes.coursed_wall([[0.5, *[1] * 59, 0.5], [1] * 60] * 3, 1.0, 0.25)
    model = shapes.save_obj(tmp_path / "wall.obj", *map(shapes.prism, stones))
    (tmp_path / "study.toml").write_text("[material]\nfriction = 0.2\n")
    (section,) = run(model, Settings(("y=0.5",), units="m", up="z", study=tmp_path / "study.toml")).sections
    assert section.case.problem.regime is regime.LARGE_WALL
    assert section.assessment.seismic_coefficient == pytest.approx(0.2, rel=0.01)
    assert section.assessment.seismic_coefficient <= 0.2


def test_a_thrust_that_can_vanish_is_given_as_zero(analyse, all_large):
    # Each half of a pointed arch this thick has its centre of weight over its own foot, so it needs no thrust.
    (section,) = analyse(shapes.arch(2, 1.732, 1.5))["sections"]
    assert section["members"][0]["thrust_min_kN"] == 0


def test_the_line_of_thrust_does_not_run_along_the_courses(tmp_path):
    bond = [[0.5, *[1] * 39, 0.5], [1] * 40]
    stones = shapes.coursed_wall(bond * 4, 0.5, 0.25)
    model = shapes.save_obj(tmp_path / "wall.obj", *map(shapes.prism, stones))
    (section,) = run(model, Settings(("y=0.5",), units="m", up="z")).sections
    steps = np.concatenate([np.diff(line, axis=0) for line in section.assessment.state.thrust_lines()])
    assert np.abs(steps[:, 0]).max() < 3 * 0.5
    assert np.abs(steps[:, 1]).sum() > 0.8 * 2
    # Under its own weight alone, nothing presses the stones of a course together.
    normal, upright = (
        section.assessment.state.joint_forces[:, 0],
        np.ptp(section.case.assembly.joint_ends[..., 0], 1) == 0,
    )
    assert normal[upright].sum() < 0.05 * normal[~upright].sum()
