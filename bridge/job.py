"""The one result that every writer takes."""

from dataclasses import dataclass

from shapely.geometry.base import BaseGeometry

from bridge.readers.survey import Survey
from bridge.settings import Settings
from sections.cutting.plane import Plane
from sections.findings import Finding
from sections.model import Part
from sections.results import SectionResult
from sections.verdicts import Verdict, worst


@dataclass(frozen=True, eq=False)
class WallDamage:
    """A wall in elevation, with what ground movement has done to it."""

    id: str
    plane: Plane  # along the wall
    outline: BaseGeometry
    thickness: float
    parts: tuple[Part, ...]
    damage_class: str | None  # D0 to D5, or None if it could not be graded
    findings: tuple[Finding, ...]  # their data make the wall's entry in the result file
    assumptions: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Job:
    survey: Survey
    settings: Settings
    sections: tuple[SectionResult, ...]
    warnings: tuple[str, ...]
    damage: tuple[WallDamage, ...] | None = None  # only from `intrados damage`

    @property
    def verdict(self) -> Verdict:
        return worst(section.verdict for section in self.sections)

    def assumptions(self, section: SectionResult) -> tuple[str, ...]:
        return self.survey.assumptions + section.assumptions

    def sections_below(self, factor: float) -> list[str]:
        """A wall that fails another check, such as bearing, counts as below 1 whatever its geometric factor."""
        return [
            section.id
            for section in self.sections
            if (section.assessment and section.assessment.factor < factor)
            or (section.verdict is Verdict.UNSTABLE and factor >= 1)
        ]
