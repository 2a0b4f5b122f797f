"""Search the building for local mechanisms, and let them speak for the sections that ignore the bond."""

from collections.abc import Sequence
from dataclasses import replace

from sections.cases.results import SectionResult
from sections.cases.scope import is_infill
from sections.coverage.building import Building
from sections.earth.loading import GroundCase
from sections.findings import Finding
from sections.mechanisms.doubts import Gravity
from sections.mechanisms.mechanism import Mechanisms
from sections.mechanisms.search import mechanisms_of
from sections.mechanisms.setting import Setting
from sections.recognition.structure import Structure
from sections.verdicts import Verdict

BONDED = (
    "It has no seismic coefficient: the section shows bare walls, and not the bonded corners that hold them. The "
    "local mechanisms speak for it."
)


def searched(
    structures: Sequence[Structure], results: Sequence[SectionResult], building: Building, setting: Setting
) -> Mechanisms:
    """The infill of a frame is left out, as it is from the other checks."""
    gravity = Gravity(
        [lean.check for lean in building.leans if lean.verdict is Verdict.UNSTABLE],
        [result.bay for result in results if result.verdict is Verdict.UNSTABLE],
    )
    setting = replace(setting, vaults=building.vaults)
    return mechanisms_of(
        [each for each in structures if each.has_solids and not is_infill(each)], results, setting, gravity
    )


def ignores_bond(result: SectionResult, held: Sequence[Structure]) -> bool:
    """Whether it is a section of bare walls, in one of the structures whose bonded corners hold them."""
    holds_soil = isinstance(result.case, GroundCase) and bool(result.case.ground.loads)
    return result.bay.structure in held and not (result.bay.is_arched or holds_soil)


def with_bond(result: SectionResult, mechanisms: Mechanisms) -> SectionResult:
    if result.assessment is None or not ignores_bond(result, mechanisms.held):
        return result
    findings = [each for each in result.findings if "seismic_check" not in each.data]
    assessment = replace(result.assessment, seismic=(None, None))
    return replace(result, assessment=assessment, findings=(*findings, Finding("Earthquake", BONDED)))


def other_coefficient(results: Sequence[SectionResult], mechanisms: Mechanisms) -> float | None:
    """The building's seismic coefficient with the other bond. `results` are as they were solved."""
    found = [r.seismic_coefficient for r in results if not ignores_bond(r, mechanisms.other_held)]
    if mechanisms.other_multiplier is not None and (any(found) or mechanisms.gives_coefficient):
        found += [mechanisms.other_multiplier, mechanisms.setting.friction]
    return min((each for each in found if each is not None), default=None)
