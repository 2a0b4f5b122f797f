"""The answers about soil, water, retaining walls and reinforced fill, as findings."""

import math

import numpy as np

from bridge.features.earth_notes import SEISMIC, method_of, titled
from bridge.study.earth import LoadTestEntry
from sections.errors import InputError
from sections.findings import Curve, Finding, Json, Mark, MarkKind, Measure, Plot, Property, Table
from sections.geometry import Floats
from sections.ground.contact import body_of, stands_free
from sections.ground.loading import GroundCase
from sections.ground.movement import ACTIVE_MOVEMENT, PASSIVE_MOVEMENT, fit_hyperbola
from sections.ground.pressure import Bank, Pool
from sections.ground.reinforced import ReinforcedFill
from sections.ground.retaining import Check, RetainingWall
from sections.ground.soil import StripLoad

UPPER_BOUND = (
    "It is an upper bound: in eight full-scale tests it lay between 2 % below and 12 % above the measured height, "
    "and one sliding height was 38 % too high."
)


def _bounded(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def _checks_table(caption: str, checks: list[Check]) -> Table:
    rows = tuple(
        (
            each.name,
            _bounded(each.factor),
            each.required,
            "met" if each.factor >= each.required else "short" if each.factor >= 1 else "fails",
        )
        for each in checks
    )
    return Table(caption, ("Check", "Factor", "Required", "Result"), rows)


def pressures(case: GroundCase) -> Finding:
    entries: list[Json] = []
    rows, movements, warnings = [], [], []
    for load, forces in case.pushes.items():
        level, upright = (-forces.resultant).tolist()
        entry: dict[str, Json] = {
            "source": load.name, "side": "right" if load.side > 0 else "left", "pressure": method_of(load),
            "horizontal_kN_m": level, "vertical_kN_m": upright, "level_m": forces.level,
        }  # fmt: skip
        rows.append((load.name, method_of(load), level, upright, forces.level))
        if isinstance(load, Bank):
            shares = {f"active_{way}": share for way, share in ACTIVE_MOVEMENT.items()}
            shares |= {f"passive_{soil}": share for soil, share in PASSIVE_MOVEMENT.items()}
            entry["movement_mm"] = {name: 1000 * share * load.height for name, share in shares.items()}
            movements += [
                (load.name, name.replace("_", " "), 1000 * share * load.height) for name, share in shares.items()
            ]
        entries.append(entry)
        warnings += _doubts(load, case)
    tables = [
        Table(
            "Thrusts per metre of wall",
            ("Source", "Pressure", "Horizontal (kN/m)", "Downward (kN/m)", "At z (m)"),
            tuple(rows),
        )
    ]
    if movements:
        caption = "The movement that each limit of pressure needs. A wall that does not move stays at rest"
        tables.append(Table(caption, ("Source", "State", "Movement (mm)"), tuple(movements)))
    marks = tuple(mark for load in case.ground.loads for mark in _marks(load, case))
    return Finding(
        "Soil and water",
        SEISMIC,
        {"earth_pressures": entries},
        tables=tuple(tables),
        marks=marks,
        warnings=tuple(warnings),
    )


def _doubts(load: Bank | Pool, case: GroundCase) -> list[str]:
    body, found = body_of(case.section, load), []
    over = (load.head[1] if isinstance(load, Bank) else load.level) - body.bounds[3]
    if over > 0.01 * case.section.height and stands_free(case.section, body):
        found.append(
            f"{titled(load)} stands {over:.2f} m above the top of the wall, where nothing holds it. Check its level."
        )
    if isinstance(load, Bank) and load.slopes[1] > load.soil.strata[0].friction + 1e-6:
        found.append(
            f"{titled(load)} rises more steeply than its friction angle: it is rock, or stronger than assumed, or "
            "unsafe."
        )
    return found


def _marks(load: Bank | Pool, case: GroundCase) -> list[Mark]:
    size, flip = case.section.height, np.array([load.side, 1])
    if isinstance(load, Pool):
        start = np.array([load.path[-1, 0], load.level])
        marks = [Mark(MarkKind.WATER, np.array([start, start + np.array([size, 0])]) * flip, "water")]
    else:
        strips = [each.distance + (each.width if isinstance(each, StripLoad) else 0) for each in load.soil.loads]
        end = load.head[0] + max([size, *strips])
        places = np.append(load.profile[load.profile[:, 0] < end, 0], end)
        marks = [Mark(MarkKind.SOIL, np.column_stack([places, load.ground_at(places)]) * flip, "ground")]
        for each in load.soil.loads:
            place = load.head[:1] + each.distance + (each.width / 2 if isinstance(each, StripLoad) else 0)
            tip = np.append(place, load.ground_at(place))
            marks.append(Mark(MarkKind.LOAD, np.array([tip + np.array([0, 0.15 * size]), tip]) * flip, "surcharge"))
    forces = case.pushes[load]
    if (level := forces.level) is not None:
        tip = np.array([forces.points[np.abs(forces.points[:, 1] - level).argmin(), 0], level])
        total = float(np.hypot(*forces.resultant))
        marks.append(
            Mark(
                MarkKind.LOAD, np.array([tip - 0.25 * size * forces.resultant / total, tip]) * flip, f"{total:.1f} kN/m"
            )
        )
    return marks


def retaining_wall(found: RetainingWall, case: GroundCase, *, dry_stone: bool) -> Finding:
    member, base, critical, flip = found.member, found.base, found.critical, np.array([found.side, 1])
    line = critical.line * flip if critical and critical.line is not None else None
    bare, needed = found.widths or (None, None)
    figures = {
        "retained_height_m": ("Height retained, above the toe (m)", found.retained),
        **{f"{each.mode}_height_m": (f"Height at {each.mode} (m)", each.height) for each in found.collapses},
        "base_width_m": ("Base width (m)", found.wall.base_width),
        "base_width_at_collapse_m": ("Base width at collapse (m)", bare),
        "base_width_needed_m": ("Base width for the required sliding and overturning factors (m)", needed),
        "eccentricity_m": (
            "Eccentricity on the base; the middle third ends at a sixth of its width (m)",
            base.eccentricity,
        ),
        "bearing_pressure_kPa": ("Bearing pressure (kPa)", base.bearing_pressure),
        "bed_inclination_deg": ("Dip of the beds toward the load (degrees)", math.degrees(found.wall.bed) + 0.0),
    }
    data: dict[str, Json] = {
        "critical_height_m": critical.height if critical else None,
        "failure_mode": critical.mode if critical else None,
        "failure_line": None if line is None else case.section.plane.to_survey(line).round(4).tolist(),
        "in_middle_third": bool(abs(base.eccentricity) <= base.width / 6),
        "bearing_factor": None,
    }
    data |= {key: value for key, (_, value) in figures.items()} | {
        key: each.factor for key, each in found.checks.items()
    }
    properties = [
        Property(key.title().replace("_", ""), check.factor, member=member.id)
        for key, check in found.checks.items()
        if math.isfinite(check.factor)
    ]
    summary = f"{member.id} holds {found.retained:.2f} m of {'soil' if isinstance(found.load, Bank) else 'water'}."
    if critical:
        summary += f" Its critical height is {critical.height:.2f} m, by {critical.mode}. "
        summary += UPPER_BOUND if dry_stone else "That takes each course as one block, and is an upper bound."
        properties.append(Property("CriticalHeight", critical.height, Measure.LENGTH, member.id))
        properties.append(Property("FailureMode", str(critical.mode), member=member.id))
    return Finding(
        f"{'Dry-stone wall' if dry_stone else 'Retaining wall'} {member.id}",
        summary,
        member_data={member.id: data},
        tables=(
            _checks_table("Factors of safety", list(found.checks.values())),
            Table(
                "The wall", ("Quantity", "Value"), tuple((label, _bounded(value)) for label, value in figures.values())
            ),
        ),
        marks=(Mark(MarkKind.FAILURE_LINE, line, str(critical.mode)),) if critical and line is not None else (),
        properties=tuple(properties),
    )


def fill_checks(found: ReinforcedFill) -> list[Check]:
    checks = [
        Check("the strength of the reinforced fill", found.factor, 1.5),
        Check("sliding of the reinforced block", found.block_sliding_factor, 1.5),
        Check("overturning of the reinforced block", found.block.overturning_factor, 1.5),
    ]
    if (load := found.weakest.collapse_load) is not None:
        checks.append(Check("the collapse load of the footing on the reinforced fill", load / found.fill.load, 2.0))
    return checks


def reinforced_fills(case: GroundCase) -> Finding:
    entries: list[Json] = []
    tables, marks, summaries, warnings = [], [], [], []
    for bank, found in case.fills.items():
        layers, weakest = found.fill.layers, found.weakest

        def placed(points: Floats, toe: Floats = found.toe, side: int = bank.side) -> Floats:
            return (points + toe) * [side, 1]

        per_layer = list(zip(layers.heights, found.tensions.tolist(), found.anchorages.tolist(), strict=True))
        entries.append({
            "source": bank.name,
            "safety_factor": found.factor,
            "collapse_load_kN_m": weakest.collapse_load,
            "governing": weakest.name,
            "calculations": {
                each.name: {"safety_factor": each.factor, "collapse_load_kN_m": each.collapse_load}
                for each in found.calculations
            },
            "strength_needed_kN_m": found.needed_strength,
            "thrust_left_kN_m": found.thrust_left,
            "layers": [{"height_m": z, "tension_kN_m": pull, "anchorage_kN_m": grip} for z, pull, grip in per_layer],
        })  # fmt: skip
        rows = tuple(
            (each.name, each.factor, _bounded(each.collapse_load), "yes" if each.trusted else "no")
            for each in found.calculations
        )
        tables += [
            _checks_table(f"{bank.name}: factors of safety", fill_checks(found)),
            Table(
                f"{bank.name}: calculations", ("Calculation", "Safety factor", "Collapse load (kN/m)", "Counted"), rows
            ),
            Table(f"{bank.name}: layers", ("Height (m)", "Tension (kN/m)", "Anchorage (kN/m)"), tuple(per_layer)),
        ]
        for height, size in zip(layers.heights, layers.lengths, strict=True):
            start = float(found.fill.face_at(height))
            marks.append(Mark(MarkKind.REINFORCEMENT, placed(np.array([[start, height], [start + size, height]]))))
        marks.append(Mark(MarkKind.FAILURE_LINE, placed(weakest.line), "slip line"))
        load = _bounded(weakest.collapse_load)
        footing = (
            "" if load is None else f", and its footing collapses at {load:.0f} kN/m by the {weakest.name} calculation"
        )
        summaries.append(
            f"{bank.name} has a safety factor of {found.factor:.2f}{footing}. Its layers leave "
            f"{found.thrust_left:.1f} kN/m to the wall."
        )
        if any(not each.trusted and (each.factor or 0) < 1 for each in found.calculations):
            warnings.append(
                f"{bank.name}: a shallow slip near the top relies on the facing, which the method leaves out."
            )
        if found.pulls and found.factor < 1.5:
            warnings.append(f"{bank.name}: the weakest slip line needs tension in the soil, so its factor is doubtful.")
    return Finding(
        "Reinforced fill",
        " ".join(summaries),
        {"reinforced_fill": entries},
        tables=tuple(tables),
        marks=tuple(marks),
        warnings=tuple(warnings),
    )


def load_tests(tests: list[LoadTestEntry]) -> Finding:
    entries: list[Json] = []
    plots, summaries = [], []
    for number, test in enumerate(tests, 1):
        name, readings = test.name or f"Test {number}", np.column_stack([test.displacement_mm, test.force_kN])
        law = fit_hyperbola(readings[:, 0], readings[:, 1])
        if law is None:
            raise InputError(
                f"[[load_test]] {number}: the force does not grow with the displacement. Give the readings up to "
                "the peak."
            )
        entries.append(
            {"name": name, "stiffness_kN_mm": law.stiffness, "limit_kN": law.limit, "r_squared": law.determination}
        )
        limit = f"tends to {law.limit:.4g} kN" if math.isfinite(law.limit) else "shows no limit yet"
        summaries.append(f"{name} starts at {law.stiffness:.3g} kN/mm and {limit} (R² = {law.determination:.3f}).")
        moved = np.linspace(0, 1.2 * readings[:, 0].max(), 60)
        curves = Curve("readings", readings, dots=True), Curve("hyperbola", np.column_stack([moved, law.force(moved)]))
        plots.append(Plot(name, "Displacement (mm)", "Force (kN)", curves))
    summary = " ".join([*summaries, "A fit describes that wall and soil only, and does not enter the verdict."])
    return Finding("Load tests", summary, {"load_tests": entries}, plots=tuple(plots))
