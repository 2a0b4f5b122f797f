"""Answers about the criteria: factors by kind of member, sliding, stress and earthquakes."""

from dataclasses import replace

import numpy as np

from bridge.features import earth
from bridge.features.masonry import KPA_PER_MPA
from bridge.features.questions.fitting import fittings_of
from bridge.features.questions.places import surveyed
from bridge.study.conservation import CriteriaEntry, SeismicEntry
from bridge.study.file import Study
from sections.case import Case
from sections.conservation.criteria import joint_stresses, peak_stress, required_factors, sliding_along, stands
from sections.conservation.seismic import least_coefficient, mirror_pairs, with_equal_thrusts
from sections.findings import Curve, Finding, Json, Measure, Plot, Property, Table
from sections.geometry import Floats
from sections.ground.loading import GroundCase
from sections.members.identify import MemberKind
from sections.results import SectionResult, Verdict, solve
from sections.stability.assessment import Assessment
from sections.stability.factor import geometric_factor
from sections.stability.state import State

MOST_CURVES = 6


def factors_asked(case: Case, criteria: CriteriaEntry) -> Floats:
    return required_factors(case, _by_kind(case, criteria))


def _by_kind(case: Case, criteria: CriteriaEntry) -> dict[MemberKind, float]:
    given = criteria.required_factor_by_kind.model_dump(exclude_none=True)
    return {member.kind: given[member.kind] for member in case.members if member.kind in given}


def solved_again(case: Case, study: Study) -> SectionResult:
    """A changed case, judged by the same rules as the original."""
    return judged_by_kind(earth.answered([solve(case)], study)[0], study.criteria)


def judged_by_kind(result: SectionResult, criteria: CriteriaEntry) -> SectionResult:
    """The result with its verdict given on each kind of member's own required factor."""
    case, assessment = result.case, result.assessment
    if case is None or assessment is None or not (by_kind := _by_kind(case, criteria)):
        return result
    margin = geometric_factor(case.problem, required_factors(case, by_kind))
    asked = {member.kind: by_kind.get(member.kind, case.required_factor) for member in case.members}
    rule = ", ".join(
        f"{factor:g} in the {kind.label}{'es' if kind.endswith(('ch', 'ss')) else 's'}"
        for kind, factor in asked.items()
    )
    summary = f"The study asks for {rule}. All at once, the section reaches {margin.value:.2f} times that."
    data: dict[str, Json] = {
        "criteria": {"required_factor_by_kind": {str(k): v for k, v in asked.items()}, "margin": margin.value}
    }
    finding = Finding("Criteria", summary, data, properties=(Property("CriteriaMargin", margin.value),))
    met = margin.value >= 1
    # Earth has checks of its own, which the line of thrust cannot overrule.
    if result.verdict is Verdict.UNSTABLE or (met and isinstance(case, GroundCase)):
        return result.with_findings(finding)
    reason = (
        f"It stands with a geometric factor of {assessment.factor:.2f}, {'and meets' if met else 'but falls short of'} "
        f"the factors required ({rule}): it reaches {margin.value:.2f} times them."
    )
    return replace(result, verdict=Verdict.STABLE if met else Verdict.MARGINAL, reason=reason).with_findings(finding)


def sliding_finding(case: Case, state: State) -> Finding | None:
    limit = float(np.degrees(np.arctan(case.material.friction)))
    paths = {member: path for member in case.members if len(path := sliding_along(case, member, state))}
    peaks = {member: float(path[:, 1].max()) for member, path in paths.items()}
    if not peaks:
        return None
    worst = sorted(peaks, key=lambda member: -round(peaks[member], 3))[:MOST_CURVES]
    curves = [Curve(member.id, paths[member]) for member in paths if member in worst]
    far = max(float(paths[member][-1, 0]) for member in worst)
    curves.append(Curve("Friction limit", np.array([[0, limit], [far, limit]])))
    plot = Plot(
        "The angle between the force and each joint's normal, in the governing state",
        "Along the soffit from the left, or up from the foot (m)",
        "Sliding angle (°)",
        tuple(curves),
    )
    summary = (
        f"The force leans at most {peaks[worst[0]]:.1f}° from a joint's normal, "
        f"in {worst[0].kind.label} {worst[0].id}; friction allows {limit:.1f}°."
    )
    return Finding(
        "Sliding",
        summary,
        {"sliding_angle_max_deg": peaks[worst[0]], "friction_angle_deg": limit},
        {
            member.id: {
                "sliding_angle_max_deg": peaks[member],
                "sliding_angles": {
                    "distance_m": path[:, 0].round(3).tolist(),
                    "angle_deg": path[:, 1].round(2).tolist(),
                },
            }
            for member, path in paths.items()
        },
        plots=(plot,) if peaks[worst[0]] > 0.1 else (),
        properties=tuple(Property("SlidingAngleDegrees", peak, member=member.id) for member, peak in peaks.items()),
    )


def stress_finding(case: Case, state: State) -> Finding:
    """Always in the data, but only worth a sentence where the masonry may crush."""
    stresses = joint_stresses(case, state)
    strengths = np.broadcast_to(case.material.strength, len(stresses))
    peaks = {member.id: peak_stress(stresses, member.joints) for member in case.members}
    owner, peak = max(peaks.items(), key=lambda item: item[1].stress)
    zones = [
        (name, weak / KPA_PER_MPA, float(stresses[joints].max()) / KPA_PER_MPA)
        for name, joints, weak in fittings_of(case).zones
    ]
    summary = ""
    if np.isfinite(strengths).any():
        summary = (
            f"The peak stress in the governing state is {peak.stress / KPA_PER_MPA:.3g} MPa, in {owner}. "
            f"No joint uses more than {(stresses / strengths).max():.0%} of its strength."
        )
    data: dict[str, Json] = {
        "peak_stress_MPa": peak.stress / KPA_PER_MPA,
        "peak_stress_at": surveyed(case.bay, state.points[peak.joint]),
    }
    if zones:
        data["weak_zones"] = [
            dict(zip(("name", "compressive_strength_MPa", "peak_stress_MPa"), zone, strict=True)) for zone in zones
        ]
    return Finding(
        "Stress",
        summary,
        data,
        {member: {"peak_stress_MPa": each.stress / KPA_PER_MPA} for member, each in peaks.items()},
        tables=(Table("Weak zones", ("Zone", "Strength (MPa)", "Peak stress (MPa)"), tuple(zones)),) if zones else (),
        properties=tuple(
            Property("PeakStress", each.stress, Measure.PRESSURE, member) for member, each in peaks.items()
        ),
    )


def seismic_finding(case: Case, assessment: Assessment, entry: SeismicEntry) -> Finding:
    vertical, site, pairs = entry.vertical_acceleration_g, entry.site_acceleration_g, mirror_pairs(case)
    plain = assessment.seismic_coefficient
    lightened = least_coefficient(case.problem, vertical) if vertical else plain
    values = {"Horizontal alone": plain} | ({f"With {vertical:g} g vertical": lightened} if vertical else {})
    sentences, warnings, homogeneous = [], [], None
    if pairs and stands(held := with_equal_thrusts(case.problem, pairs)):
        homogeneous = values["Homogeneous"] = least_coefficient(held, vertical)
        twins = ", ".join(f"{first.id} = {second.id}" for first, second in pairs[:4]) + ", …" * (len(pairs) > 4)
        sentences.append(
            f"With mirror-image members held to equal thrusts ({twins}), a mechanism starts at {_g(homogeneous)}."
        )
    else:
        why = (
            "its mirror-image members cannot have equal thrusts" if pairs else "it has no mirror-image arches or flyers"
        )
        sentences.append(f"The section has no homogeneous coefficient: {why}.")
    if vertical:
        sentences.append(f"With {vertical:g} g up or down, the seismic coefficient is {_g(lightened)}.")
    exceeded = None if site is None else lightened is not None and lightened < site
    if site is not None and exceeded:
        warnings.append(
            f"The site's {site:g} g exceeds the {_g(lightened)} at which a mechanism starts. "
            "Whether it then rocks or falls needs a dynamic study."
        )
    elif site is not None:
        sentences.append(f"The site's {site:g} g starts no mechanism, unless the building amplifies it.")
        if homogeneous is not None and homogeneous < site:
            warnings.append(
                f"The site's {site:g} g exceeds the homogeneous coefficient, {_g(homogeneous)}: "
                "members must swap states as the shaking reverses."
            )
    ratio = lightened / site if site and lightened is not None else None
    data: dict[str, Json] = {
        "coefficient": lightened,
        "homogeneous_coefficient": homogeneous,
        "mirror_pairs": [[first.id, second.id] for first, second in pairs],
        "vertical_acceleration_g": vertical,
        "site_acceleration_g": site,
        "site_ratio": ratio,
        "site_exceeds": exceeded,
    }
    rows = tuple((name, value, value / site if site and value is not None else None) for name, value in values.items())
    columns = ("Case", "Coefficient (g)", "Over the site's acceleration")[: 3 if site else 2]
    named = {"HomogeneousSeismicCoefficient": homogeneous, "SeismicSiteRatio": ratio}
    return Finding(
        "Earthquake",
        " ".join(sentences + warnings),
        {"seismic_check": data},
        tables=(
            Table(
                "The acceleration that starts a mechanism, in the weaker direction",
                columns,
                tuple(row[: len(columns)] for row in rows),
            ),
        ),
        properties=tuple(Property(name, value) for name, value in named.items() if value is not None),
        warnings=tuple(warnings),
    )


def _g(coefficient: float | None) -> str:
    return "no finite acceleration" if coefficient is None else f"{coefficient:.3f} g"
