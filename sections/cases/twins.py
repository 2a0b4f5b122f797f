"""Make and solve the cases of many bays, each kind once."""

from collections.abc import Sequence
from dataclasses import replace

from sections.cases.case import Case, build_case
from sections.cases.heels import heels_findings
from sections.cases.results import SectionResult, solve
from sections.cases.scope import unfit_case
from sections.maths.parallel import each_of
from sections.maths.twins import once_each
from sections.model import Part
from sections.recognition.bays import Bay
from sections.recognition.twins import likeness_of
from sections.stability.actions import Material
from sections.stability.assessment import assess


def build_cases(bays: Sequence[Bay], material: Material, refinement: float) -> list[Case]:
    """Twins share their blocks and weights, and so make one problem. It has the heaviest of their floors."""
    slicers = [bay.slicer for bay in bays]
    likenesses = [likeness_of(bay) if slicers.count(bay.slicer) > 1 else None for bay in bays]
    firsts: list[int] = []
    patterns = list(range(len(bays)))
    for index, own in sorted(enumerate(likenesses), key=lambda each: -round(each[1].floors, 6) if each[1] else 0):
        alike = (first for first in firsts if own and (other := likenesses[first]) and own.matches(other))
        patterns[index] = next(alike, index)
        firsts += [index] * (patterns[index] == index)
    cases = each_of(lambda index: build_case(bays[index], material, refinement), firsts, is_slow=True)
    built = dict(zip(firsts, cases, strict=True))
    return [
        _moved(built[pattern], bay, dict(zip(first.parts, own.parts, strict=True)))
        if own and (first := likenesses[pattern]) and first is not own
        else built[pattern]
        for bay, own, pattern in zip(bays, likenesses, patterns, strict=True)
    ]


def solve_cases(cases: Sequence[Case]) -> list[SectionResult]:
    heaviest = sorted((case for case in cases if not unfit_case(case)), key=lambda case: -len(case.assembly.contacts))
    answers = once_each(lambda case: assess(case.problem.afresh(), case.members), {c: c.plain for c in heaviest})
    known = {case.plain: assessment for case, assessment in answers.items()}
    results = [solve(case, known) for case in cases]  # which tries again where the solver failed, and says why
    kinds = {result.case.plain: result for result in results if result.case and result.assessment}
    heels = dict(zip(kinds, each_of(heels_findings, list(kinds.values())), strict=True))
    return [
        result.with_findings(*heels[result.case.plain]) if result.case and result.assessment else result
        for result in results
    ]


def _moved(case: Case, bay: Bay, parts: dict[Part, Part]) -> Case:
    takeoff = replace(case.takeoff, carried={parts[part]: block for part, block in case.takeoff.carried.items()})
    members = tuple(replace(each, parts=tuple(parts[part] for part in each.parts)) for each in case.members)
    return replace(case, bay=bay, takeoff=takeoff, members=members)
