"""Load the sections as a study says, and answer its questions: what if, and what would fix it."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar, cast

from bridge.study.conservation.asking import Asker, Questions
from bridge.study.conservation.fittings import fittings_of, items_of
from bridge.study.conservation.judging import factors_asked, judged_by_kind
from bridge.study.conservation.observing import judged_as_observed, observed_labels
from bridge.study.conservation.placing.items import fit, unplaced
from bridge.study.conservation.questions.bars import bars_finding
from bridge.study.conservation.questions.domains import domains_finding, rising_coefficients
from bridge.study.conservation.questions.joints import sliding_finding, stress_finding
from bridge.study.conservation.questions.leans import leans_finding
from bridge.study.conservation.questions.loads import loads_finding, moving_loads_finding, pushes_finding
from bridge.study.conservation.questions.observed import observed_finding
from bridge.study.conservation.questions.remedy import remedies_for, remedy_finding
from bridge.study.conservation.questions.seismic import seismic_finding
from bridge.study.conservation.questions.variants import variants_finding
from bridge.study.conservation.variants import Outcome, assess_variant
from bridge.study.file import Study
from bridge.study.places import homes_of, is_in_skipped_section, unplaced_warnings
from sections.cases.case import Case
from sections.cases.results import SectionResult
from sections.conservation.domain import telling_pair
from sections.errors import SolverError
from sections.findings import Finding, MarkKind
from sections.stability.problem import Problem
from sections.verdicts import Verdict

Question = tuple[str, Callable[[], Finding | None]]
Answer = TypeVar("Answer")


class _Twins:
    """The answers that hold nothing of where a section is, so that a problem that comes again is not asked again."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, Problem], Any] = {}

    def once(self, question: str, case: Case, answer: Callable[[], Answer]) -> Answer:
        if (question, case.plain) not in self._known:
            self._known[question, case.plain] = answer()
        return cast(Answer, self._known[question, case.plain])


def with_loads(cases: list[Case], study: Study) -> list[Case]:
    if required := study.criteria.required_factor:
        cases = [replace(case, required_factor=required) for case in cases]
    return fit(cases, items_of(study))


def answered(results: list[SectionResult], study: Study, elsewhere: Collection[str] = ()) -> list[SectionResult]:
    """An entry that found no masonry is refused here, once it is known which sections were not assessed.

    `elsewhere` are the labels of the entries that the local mechanisms take, and which need no section.
    """
    assessed = {index: result.case for index, result in enumerate(results) if result.case and result.assessment}
    planar = {index: case for index, case in assessed.items() if not case.bay.dome}
    asker = Asker(list(planar.values()), [results[index].governing for index in planar], study)
    questions = dict(zip(planar, asker.questions, strict=True))
    missed = unplaced(items_of(study), [result.case for result in results]) + asker.unplaced
    missed = [
        each
        for each in missed
        if each.label.partition(" (")[0] not in elsewhere or is_in_skipped_section(each, results)
    ]
    unplaced_warnings(missed, results)  # before the slow part
    results = [judged_by_kind(result, study.criteria) for result in results]
    outcomes: dict[int, list[Outcome]] = {index: [] for index in assessed}
    for number, variant in enumerate(study.variant, 1):
        found, strays = assess_variant(f"[[variant]] {number}", variant, [results[index] for index in assessed], study)
        missed += strays
        for index, outcome in zip(assessed, found, strict=True):
            outcomes[index].append(outcome)
    warnings, seen = unplaced_warnings(missed, results), observed_labels(study)
    for index in assessed:
        unanswered = [each.label for each in missed if each.label in seen and index in homes_of(each, results)]
        results[index] = judged_as_observed(results[index], questions.get(index, Questions()), unanswered, study)
    twins = _Twins()
    return [
        result.with_findings(
            *_answers(_questions(result, questions.get(index, Questions()), outcomes.get(index, []), study, twins)),
            *_notices([*fittings_of(result.case).warnings, *warnings.get(index, ())]),
        )
        for index, result in enumerate(results)
    ]


def _questions(
    result: SectionResult, asked: Questions, outcomes: list[Outcome], study: Study, twins: _Twins
) -> Iterator[Question]:
    case, assessment = result.case, result.assessment
    if case is None or assessment is None:
        if study.variant or study.seismic or fittings_of(case).labels:
            yield "", partial(Finding, "Study", "The study's questions are skipped: the section is not assessed.")
        return
    required = factors_asked(case, study.criteria)
    yield "the live load factor", partial(loads_finding, case)
    for kind in (MarkKind.TIE, MarkKind.PROP):
        yield f"the least force in each {kind}", partial(bars_finding, case, kind, required)
    if result.verdict is not Verdict.STABLE and case.section.arches and not case.bay.dome:
        mended = result.leaned or case
        remedies = partial(remedies_for, mended, required, result.factor or 0.0)
        yield "a remedy", lambda: remedy_finding(mended, twins.once("remedy", mended, remedies))
    if outcomes:
        yield "the variants", partial(variants_finding, result, outcomes, study)
    if assessment.factor < 1 or assessment.state is None:
        if labels := [*asked.labels, *(["[seismic]"] if study.seismic else [])]:
            yield "", partial(_skipped, f"{', '.join(labels)} cannot be answered, because the section does not stand.")
        return
    yield "the sliding angles", partial(twins.once, "sliding", case, partial(sliding_finding, case, assessment.state))
    yield "the peak stress", partial(stress_finding, case, assessment.state)
    if case.bay.dome:
        if study.seismic:
            yield "", partial(_skipped, "[seismic] is not answered for a dome: its lunes must all be loaded alike.")
        return
    rising = rising_coefficients(assessment)
    domains = [
        (members, entry.seismic_coefficients or (rising if len(members) == 2 else [0.0]))
        for members, entry in asked.domains
    ]
    is_quick = twins.once("regime", case, lambda: case.problem.regime.unasked_domains)
    if not domains and is_quick and (pair := telling_pair(case, result.governing)):
        domains = [(pair, rising if study.seismic else [0.0])]
    if domains:
        key = repr([([member.id for member in members], coefficients) for members, coefficients in domains])
        yield "the equilibrium domain", partial(twins.once, key, case, partial(domains_finding, case, domains))
    if study.seismic:
        yield "[seismic]", partial(seismic_finding, case, assessment, study.seismic)
    if asked.moving_loads:
        yield "[[moving_load]]", partial(moving_loads_finding, case, asked.moving_loads)
    if asked.pushes:
        yield "[[push]]", partial(pushes_finding, case, asked.pushes)
    if asked.observations:
        yield "[[observed]]", partial(observed_finding, case, assessment, asked.observations)
    if asked.leans:
        yield "[[lean]]", partial(leans_finding, case, asked.leans, assessment.factor, study)


def _answers(questions: Iterator[Question]) -> Iterator[Finding]:
    """A solver that fails on one question does not take the others' answers with it."""
    for subject, answer in questions:
        try:
            finding = answer()
        except SolverError as error:
            finding = _skipped(f"The solver failed on {subject} ({error}). That says nothing about the building.")
        if finding:
            yield finding


def _skipped(why: str) -> Finding:
    return Finding("Study", "", warnings=(why,))


def _notices(warnings: list[str]) -> tuple[Finding, ...]:
    return (Finding("Study", "", warnings=tuple(dict.fromkeys(warnings))),) if warnings else ()
