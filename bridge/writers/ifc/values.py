"""Choose the properties of each part of the model. Where several results touch a part, the worst is shown."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from bridge.digest import SEISMIC_SCOPE
from bridge.job import Job, WallDamage
from bridge.sentences.building import why_left_out
from bridge.sentences.mechanisms import mechanism_reason, remedy_text
from bridge.sentences.vaults import vault_reason
from bridge.writers import leans
from bridge.writers.ifc.property_sets import MEASURES, OVERLAY_SET, RUN_SET, SUMMARY_SET, TEMPLATES, Analysis
from bridge.writers.ifc.shares import Share
from bridge.writers.ifc.standing import Standing
from bridge.writers.mechanisms.entries import other_coefficient
from bridge.writers.provenance import provenance
from sections.blocks.identify import Member
from sections.cases.results import SectionResult
from sections.confidence.spread import Spread
from sections.coverage.building import Lean
from sections.findings import Measure, Property
from sections.mechanisms.mechanism import LocalMechanism
from sections.vaults.results import Vault
from sections.verdicts import GREATEST_FACTOR, Verdict

Plain = str | float | bool | None
LEVEL_ONLY = (
    "No section cuts or carries it. The level checks found no lean or overhang in it; they take its own weight and "
    "what rests on it. The factor is theirs, and not that of an opening in it."
)


@dataclass(frozen=True)
class Entry:
    """A property. Lengths are in metres, forces in kN and pressures in kPa."""

    name: str
    kind: str
    value: Plain


def _entries(property_set: str, values: Mapping[str, Plain], extras: Iterable[Property] = ()) -> list[Entry]:
    """The set's own properties in their order, then those of the findings. The first of a name wins."""
    found = {
        name: Entry(name, template.kind, values.get(name))
        for name, template in TEMPLATES[property_set].items()
        if template.always or values.get(name) is not None
    }
    for extra in extras:
        if extra.name not in found:
            found[extra.name] = Entry(extra.name, _kind(extra.value, extra.measure), extra.value)
    return list(found.values())


def stability(job: Job, shares: Sequence[Share], standing: Standing) -> list[Entry]:
    """The worst of an element's sections and leans, but never stable if any of it was left out. Empty if unknown."""
    values, extras = _of_sections(shares) if shares else ({}, [])
    if job.building and standing.leans:
        lean = standing.leans[0]
        values["Lean"] = lean.id
        if _severity(lean.verdict, lean.check.factor) < _severity(values.get("Verdict"), values.get("GeometricFactor")):
            reason = f"{lean.id}: {leans.reason(job, lean)}"
            values |= _level(job, "lean", lean.verdict, lean.check.factor, reason)
    elif not shares and standing.is_level_checked and standing.piece is None:
        values = _level(job, "level", Verdict.STABLE, GREATEST_FACTOR, LEVEL_ONLY)
    if standing.vaults:
        values |= _of_vault(min(standing.vaults, key=lambda vault: vault.severity), values)
    if values.get("Verdict") == Verdict.STABLE and standing.in_line:
        values |= _in_line_with(job, standing.in_line[0], values)
    if standing.mechanisms:
        values |= _of_mechanisms(job, standing.mechanisms, values)
    if piece := standing.piece:
        left_out = f"It is wholly or partly in masonry that was left out ({piece.id}). {why_left_out(piece.left_out)}"
        values["LeftOut"] = piece.id
        if values.get("Verdict") in (Verdict.UNSTABLE, Verdict.MARGINAL):
            values["Reason"] = f"{values['Reason']} {left_out}"
        else:
            rest = " The figures are only those of what was assessed." * (values.get("GeometricFactor") is not None)
            values |= {"Verdict": str(Verdict.NOT_ASSESSED), "Reason": left_out + rest}
    values |= _of_spread(job.spreads.get(str(values.get(str(values.get("Check")).capitalize()))))
    return _entries(Analysis.STABILITY.property_set, values, extras) if values else []


def _of_spread(spread: Spread | None) -> dict[str, Plain]:
    return (
        {"SpreadLow": spread.low, "SpreadHigh": spread.high, "SpreadGovernedBy": spread.governed_by} if spread else {}
    )


def _of_vault(vault: Vault, values: Mapping[str, Plain]) -> dict[str, Plain]:
    found: dict[str, Plain] = {"Vault": vault.id, "VaultKind": str(vault.kind), "VaultFactor": vault.factor}
    found["VaultThrustMin"] = vault.thrust
    if _severity(vault.verdict, vault.factor) < _severity(values.get("Verdict"), values.get("GeometricFactor")):
        found |= {"Check": "vault", "Verdict": str(vault.verdict), "Reason": f"{vault.id}: {vault_reason(vault)}"}
        found |= {"GeometricFactor": vault.factor, "RequiredFactor": vault.required_factor}
    known = [float(each) for each in (vault.seismic_coefficient, values.get("SeismicCoefficient")) if each is not None]
    return found | {"SeismicCoefficient": None if vault.verdict is Verdict.UNSTABLE else min(known, default=None)}


def _of_mechanisms(job: Job, mechanisms: Sequence[LocalMechanism], values: Mapping[str, Plain]) -> dict[str, Plain]:
    """The worst that moves the element. One that passes says nothing for its verdict."""
    worst, least = min(mechanisms, key=lambda each: each.severity), min(each.multiplier for each in mechanisms)
    found: dict[str, Plain] = {
        "Mechanism": worst.id,
        "MechanismKind": str(worst.kind),
        "Multiplier": worst.multiplier,
        "MultiplierOtherBond": worst.other_multiplier,
        "LinearRatio": worst.linear_ratio,
        "DisplacementRatio": worst.displacement_ratio,
        "Remedy": remedy_text(worst.remedy) if worst.remedy else None,
    }
    if not values:
        found |= {"Verdict": str(Verdict.NOT_ASSESSED), "Reason": "Only its local mechanisms were tried."}
    is_worse = _severity(worst.verdict, None) < _severity(values.get("Verdict"), None)
    if is_worse and worst.verdict is not Verdict.STABLE and not job.settings.planes:
        found |= {"Verdict": str(worst.verdict), "Reason": f"{worst.id}: {mechanism_reason(worst)}"}
    if (found.get("Verdict") or values.get("Verdict")) == Verdict.UNSTABLE:
        return found | {"SeismicCoefficient": None}
    section = values.get("SeismicCoefficient")
    return found | {"SeismicCoefficient": least if section is None else min(least, float(section))}


def _in_line_with(job: Job, lean: Lean, values: Mapping[str, Plain]) -> dict[str, Plain]:
    """The element's own factor is not known, but it is no less than the lean's."""
    said = f"It is in line with {lean.id}, the worst part of what may be the same wall or row."
    if lean.verdict is Verdict.STABLE:
        reason = f"{said} {leans.reason(job, lean)}"
        return _level(job, "lean", lean.verdict, lean.check.factor, reason) if values["Check"] == "level" else {}
    reason = f"{said} That is {lean.verdict}, and no factor is recorded for the rest."
    unknown: dict[str, Plain] = {"GeometricFactor": None, "SeismicCoefficient": None, "Check": None}
    return unknown | {"Verdict": str(Verdict.NOT_ASSESSED), "Reason": reason}


def _severity(verdict: Plain, factor: Plain) -> tuple[int, float]:
    """A lean that stands does not speak for a section that was declined."""
    order = [Verdict.UNSTABLE, Verdict.MARGINAL, Verdict.NOT_ASSESSED, Verdict.STABLE, None]
    return order.index(Verdict(str(verdict)) if verdict else None), np.inf if factor is None else float(factor)


def _level(job: Job, check: str, verdict: Verdict, factor: float, reason: str) -> dict[str, Plain]:
    assert job.building is not None
    values: dict[str, Plain] = {"Check": check, "Verdict": str(verdict), "Reason": reason, "GeometricFactor": factor}
    values["RequiredFactor"] = job.building.required_factor
    return values | ({"SeismicCoefficient": None} if verdict is Verdict.UNSTABLE else {})


def _of_sections(shares: Sequence[Share]) -> tuple[dict[str, Plain], list[Property]]:
    """The worst section's verdict. The member is taken from a section that cuts the part, if any does."""
    shares = sorted(shares, key=lambda share: share.severity)
    worst, result = shares[0], shares[0].result
    naming = next((share for share in shares if share.in_plane and share.members), worst)
    values: dict[str, Plain] = {
        "Verdict": str(result.verdict),
        "Section": result.id,
        "Reason": result.reason if worst.is_carried else f"{result.id} stands for it. {result.reason}",
        "InPlane": worst.in_plane,
        "AllSections": "; ".join(_in_brief(share.result) for share in shares) if len(shares) > 1 else None,
    }
    if result.assessment and result.case:
        values["GeometricFactor"], values["RequiredFactor"] = result.factor, result.case.required_factor
        values["SeismicCoefficient"], values["Check"] = result.seismic_coefficient, "section"
    if naming.members:
        values |= _member(naming.result, naming.members[0])
    extras = [extra for member in naming.members for extra in _extras(naming.result, member.id)]
    return values, [*extras, *_extras(result, None)]


def summary(job: Job) -> list[Entry]:
    values: dict[str, Plain] = {
        "Verdict": str(job.verdict),
        "Reason": job.reason,
        "Coverage": job.building.coverage.share if job.building else None,
        "GeometricFactor": job.geometric_factor,
        "SeismicCoefficient": job.seismic_coefficient,
        "SeismicCoefficientOtherBond": other_coefficient(job),
        "SeismicScope": None if job.seismic_coefficient is None else SEISMIC_SCOPE,
    }
    return _entries(SUMMARY_SET, values | _of_spread(job.spread))


def damage(wall: WallDamage) -> list[Entry]:
    extras = [extra for finding in wall.findings for extra in finding.properties]
    return _entries(Analysis.DAMAGE.property_set, {"DamageClass": wall.damage_class, "Wall": wall.id}, extras)


def overlay(analysis: str, shows: str, source: str) -> list[Entry]:
    return _entries(OVERLAY_SET, {"Analysis": str(analysis), "Shows": str(shows), "Source": source})


def run(job: Job, analysis: Analysis) -> list[Entry]:
    origin = provenance(job)
    values = {
        "Analysis": str(analysis),
        "Version": origin.version,
        "InputFile": origin.input_file,
        "InputSHA256": origin.input_sha256,
        "Settings": origin.options,
        "StudySHA256": origin.study_sha256,
        "Warnings": " ".join(job.warnings) or None,
    }
    return _entries(RUN_SET, values)


def _member(result: SectionResult, member: Member) -> dict[str, Plain]:
    thrust = result.assessment.thrusts.get(member.id) if result.assessment else None
    return {
        "MemberKind": str(member.kind),
        "Member": result.member_id(member),
        "Governs": member.id in result.governing if result.assessment else None,
        "Span": member.span,
        "Rise": member.rise,
        "Thickness": member.thickness,
        "ThrustMin": thrust.least if thrust else None,
        "ThrustMax": thrust.greatest if thrust else None,
    }


def _extras(result: SectionResult, member: str | None) -> list[Property]:
    return [extra for finding in result.findings for extra in finding.properties if extra.member == member]


def _in_brief(result: SectionResult) -> str:
    figures = ""
    if result.assessment:
        seismic = result.seismic_coefficient
        figures = f", factor {result.factor:.2f}" + ("" if seismic is None else f", {seismic:.3f} g")
    return f"{result.id} {result.verdict}{figures}"


def _kind(value: Plain, measure: Measure) -> str:
    if isinstance(value, str):
        return "IfcLabel" if len(value) <= 255 else "IfcText"
    return "IfcBoolean" if isinstance(value, bool | np.bool_) else MEASURES[measure]
