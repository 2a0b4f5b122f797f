"""The spread of each section. Twins are searched once."""

from collections.abc import Sequence
from dataclasses import replace

from sections.cases.case import Case
from sections.cases.results import SectionResult
from sections.confidence.faces import Faces, faces_of
from sections.confidence.search import Search
from sections.confidence.spread import Spread
from sections.maths.twins import once_each
from sections.stability.factor import geometric_factor


class SectionSpreads:
    """By the sections' ids. One on which the solver fails has none."""

    def __init__(self, results: Sequence[SectionResult], error: float) -> None:
        keys = {
            result: (result.case.plain, result.leaned and result.leaned.plain, result.observed_factor)
            for result in results
            if result.case and result.assessment
        }
        answers = once_each(lambda result: _answer(result, error), keys)
        searches = {keys[result]: _search(result, faces, error) for result, (faces, _) in answers.items()}
        self.searches = {result.id: searches[keys[result]] for result in answers}
        self.spreads = {result.id: replace(s, owner=f"{result.id}-{s.owner}") for result, (_, s) in answers.items()}


def _answer(result: SectionResult, error: float) -> tuple[Faces, Spread]:
    assert result.case is not None and result.assessment is not None and result.factor is not None
    faces = faces_of(result.case)
    if result.alone:  # what holds it as a last resort counts only up to a factor of 1
        held, alone = (_solved(case, faces, error).spread() for case in (result.case, result.alone))
        spread = replace(held, low=min(held.low, 1.0), high=max(alone.high, min(held.high, 1.0)))
    else:
        spread = _search(result, faces, error).spread()
    leaning = _solved(result.leaned, faces, error).spread() if result.leaned else spread
    lowest = min(spread, leaning, key=lambda each: each.low)
    high = max(min(spread.high, leaning.high), result.factor)
    return faces, replace(lowest, low=min(lowest.low, result.factor), high=high)


def _search(result: SectionResult, faces: Faces, error: float) -> Search:
    assert result.case is not None and result.assessment is not None
    return Search(result.case.plain, faces, error, result.assessment.factor, result.assessment.state)


def _solved(case: Case, faces: Faces, error: float) -> Search:
    factor = geometric_factor(case.problem)
    return Search(case.plain, faces, error, factor.value, factor.state)
