"""Give the classical figures beside those that the bond raises, and say when a verdict depends on it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from bridge.job import Job
from bridge.study.file import Study
from sections.cases.results import SectionResult
from sections.confidence.classical import WORTH_TELLING, Classical, Help, classical_figures
from sections.findings import Finding, Json, Property, Table
from sections.maths.twins import begin_once_each
from sections.prose import joined
from sections.recognition.bays import Bay
from sections.verdicts import Verdict, format_factor, verdict_for, worst

TITLE = "What the assumptions are worth"
NAMES = {
    Help.BACKING: "bonded backing",
    Help.DEPTH_CAP: "the cap on a joint's depth",
    Help.KEYED: "joints that cannot slide",
}
KEYS = {Help.BACKING: 'backing = "weight"', Help.DEPTH_CAP: "depth_cap = false", Help.KEYED: "keyed = false"}


def begin_classical(results: Sequence[SectionResult], study: Study) -> Callable[[], dict[Bay, Classical | None]]:
    """One on which the solver fails is missing."""

    def figures(result: SectionResult) -> Classical | None:
        assert result.case is not None and result.assessment is not None
        return classical_figures(result.case, result.assessment, study.joints.refinement)

    problems = {result: result.case.plain for result in results if result.case and result.assessment}
    begun = begin_once_each(figures, problems)
    return lambda: {result.bay: each for result, each in begun().items()}


def with_classical(job: Job, study: Study, found: Mapping[Bay, Classical | None]) -> Job:
    told = {result: each for result in job.sections if result.assessment and (each := found.get(result.bay))}
    warnings = [
        f"{result.id}: The solver failed on the bare ring, so what the bond is worth is not known."
        for result in job.sections
        if result.assessment and result.bay not in found
    ]
    if study.joints.is_classical_in_part and (spatial := [each.id for each in job.vaults if each.grids]):
        warnings.append(f"backing, depth_cap and keyed in [joints] act on sections, and not on {joined(spatial)}.")
    sections = tuple(_told(result, told[result]) if result in told else result for result in job.sections)
    job = replace(job, sections=sections, warnings=(*job.warnings, *warnings))
    turning = [
        each for each in told if worst([_verdict(each, told[each]), job.worst_assessed]) is not job.worst_assessed
    ]
    if turning:
        first = min(turning, key=lambda result: told[result].factor)
        if (sentence := _dependence(first, told[first])) not in job.reason:
            job = replace(job, remarks=(*job.remarks, f"{first.id}: {sentence}"))
    return job


def _verdict(result: SectionResult, classical: Classical) -> Verdict:
    """Its own, unless the classical factor misses a limit that its own meets."""
    assert result.case is not None and result.assessment is not None
    own, other = (verdict_for(f, result.case.required_factor) for f in (result.assessment.factor, classical.factor))
    return result.verdict if own is other else worst([result.verdict, other])


def _without(classical: Classical) -> str:
    return "as a bare ring, with the rest as weight," if Help.BACKING in classical.helps else "without that"


def _dependence(result: SectionResult, classical: Classical) -> str:
    assert result.case is not None
    figure = format_factor(classical.factor, result.case.required_factor)
    return (
        f"The verdict depends on {joined([NAMES[each] for each in classical.helps])}: {_without(classical)} it is "
        f"{_verdict(result, classical).label}, with a factor of {figure}."
    )


def _told(result: SectionResult, classical: Classical) -> SectionResult:
    assert result.case is not None and result.assessment is not None
    factor, shaking, required = (
        result.assessment.factor,
        result.assessment.seismic_coefficient,
        result.case.required_factor,
    )
    classical = replace(classical, seismic_coefficient=None) if shaking is None else classical
    verdict, figures = _verdict(result, classical), []
    if classical.factor < WORTH_TELLING * factor or verdict is not result.verdict:
        low, own = (format_factor(each, required) for each in (classical.factor, factor))
        figures.append(f"the geometric factor is {low}, not {own}")
    if (
        shaking
        and classical.seismic_coefficient is not None
        and classical.seismic_coefficient < WORTH_TELLING * shaking
    ):
        figures.append(f"the seismic coefficient is {classical.seismic_coefficient:.3f} g, not {shaking:.3f} g")
    summary = (
        f"The section counts on {joined([NAMES[each] for each in classical.helps])}: {_without(classical)} "
        f"{', and '.join(figures)}."
    )
    keys = joined([KEYS[each] for each in classical.helps])
    entry: dict[str, Json] = {
        "geometric_factor": classical.factor,
        "seismic_coefficient": classical.seismic_coefficient,
        "verdict": verdict,
        "without": classical.helps,
    }
    table = Table(
        f"To judge on the classical figures, put {keys} under [joints] in a study",
        ("", "Geometric factor", "Seismic coefficient (g)", "Verdict"),
        (
            ("As assessed", factor, shaking, result.verdict.label),
            ("Classical", classical.factor, classical.seismic_coefficient, verdict.label),
        ),
    )
    named = {"ClassicalFactor": classical.factor, "ClassicalSeismicCoefficient": classical.seismic_coefficient}
    properties = tuple(Property(name, value) for name, value in named.items() if value is not None)
    if verdict is not result.verdict:
        result = replace(result, reason=f"{result.reason} {_dependence(result, classical)}")
    return result.with_findings(Finding(TITLE, summary, {"classical": entry}, tables=(table,), properties=properties))
