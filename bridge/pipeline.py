"""The one way through: file, model, planes, cases, results."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from bridge.confidence.classical import begin_classical
from bridge.confidence.stages import with_confidence
from bridge.guards import check_upright, sound_geometry
from bridge.job import Job
from bridge.progress import Progress, silent
from bridge.readers.formats import read_survey
from bridge.readers.survey import ReadOptions, Survey
from bridge.sentences.building import doubts
from bridge.sentences.mechanisms import mechanism_warnings, unshaken_domes
from bridge.settings import Settings
from bridge.study import vaults
from bridge.study.conservation import stages as conservation
from bridge.study.conservation.fittings import fittings_of
from bridge.study.earth import stages as earth
from bridge.study.file import Study, read_study
from bridge.study.masonry import stages as masonry
from bridge.study.mechanisms.inputs import setting_of
from bridge.study.mechanisms.stages import other_coefficient, searched, with_bond
from bridge.study.settlement import stages as settlement
from sections.cases.case import Case, build_case
from sections.cases.results import SectionResult
from sections.cases.scope import unfit_cut
from sections.cases.twins import build_cases, solve_cases
from sections.coverage.building import Building, assess_building, needs_section
from sections.coverage.unread import with_unread
from sections.cutting.plane import Plane
from sections.errors import InputError, SolverError
from sections.maths.parallel import begin
from sections.model import Role
from sections.recognition.axes import structures_of
from sections.recognition.bays import Bay
from sections.recognition.planning import Plan, plan_sections
from sections.recognition.structure import Structure
from sections.stability.factor import geometric_factor
from sections.vaults.assessment import (
    may_stand_in,
    vaulted,
    vaults_expected,
    vaults_of,
    with_sections,
    without_false_alarms,
    without_stand_ins,
)
from sections.vaults.lunes import with_rings
from sections.vaults.results import Terms
from sections.verdicts import REQUIRED_FACTOR, Verdict


def run(path: Path, settings: Settings, progress: Progress = silent) -> Job:
    study = load_study(settings)
    progress(f"Reading {path.name}", 0.0)
    with sound_geometry(path):
        survey = load_survey(path, settings, study)
        progress("Choosing the planes", 0.1)
        job = assess_survey(survey, settings, study, progress)
    check_upright(job, run)
    return job


def assess_survey(survey: Survey, settings: Settings, study: Study, progress: Progress) -> Job:
    structures = structures_in(survey)
    setting, acting = setting_of(study, structures)
    terms = vaults.terms_of(study, structures, setting, _required_factor(study))
    pushes = partial(needs_section, required=terms.required_factor)
    solved_vaults = begin(partial(vaults_of, vaulted(structures), terms, pushes, is_given=bool(settings.planes)))
    plan = choose_planes(survey, structures, settings, study)
    # Only the sections that may give way to a vault have to wait for it.
    progress("Weighing the sections and solving the vaults", 0.3)
    cases = _cases([bay for bay in plan.bays if not may_stand_in(bay)], study)
    found = solved_vaults()
    plan = without_stand_ins(plan, found, keeps_lunes=vaults.needs_sections(study))
    cases |= _cases([bay for bay in plan.bays if may_stand_in(bay)], study)
    progress("Solving the sections", 0.55)
    results = _solved(plan.bays, cases, study, terms)
    classical = begin_classical(results, study)
    progress("Answering the study's questions", 0.77)
    results = conservation.answered(earth.answered(results, study), study, () if plan.is_given else acting)
    results = settlement.answered(results, study)
    results = results if vaults.needs_sections(study) else without_false_alarms(results, found)
    digits = max(2, len(str(len(results))))
    results = [replace(result, id=f"S{number:0{digits}d}") for number, result in enumerate(results, 1)]
    progress("Checking the walls and accounting for the masonry", 0.8)
    declined = {result.bay: result.reason for result in results if result.verdict is Verdict.NOT_ASSESSED}
    solved = [result.bay for result in results if result.bay not in declined]
    webs = _web_factors(plan, study)
    building = assess_building(plan, solved, declined, terms.required_factor, webs, with_sections(found, results))
    building = with_unread(building, survey.model, survey.unread)
    progress("Searching for local mechanisms", 0.87)
    mechanisms = searched(plan.structures, results, building, setting)
    warnings = (*survey.warnings, *study.warnings, *plan.warnings, *_warnings(results), *doubts(building))
    warnings += (*_outside_sections(acting, results), *mechanism_warnings(mechanisms, on_planes=plan.is_given))
    warnings += tuple(vaults.vault_warnings(building.vaults, terms))
    warnings += tuple(unshaken_domes(building.vaults) if mechanisms.found else ())
    sections = tuple(with_bond(result, mechanisms) for result in results)
    job = Job(survey, settings, sections, warnings, None, building, mechanisms, other_coefficient(results, mechanisms))
    return with_confidence(job, study, plan.structures, classical())


def preview(path: Path, settings: Settings, progress: Progress = silent) -> tuple[Survey, Plan, Building]:
    """All but the solving. A model with no masonry is shown, not refused: the user came to see why."""
    study = load_study(settings)
    progress(f"Reading {path.name}", 0.0)
    survey = load_survey(path, settings, study)
    if not survey.model.having(Role.MASONRY):
        plan = Plan((), (), warnings=("Nothing in the model counts as masonry, so `analyse` has nothing to cut.",))
    else:
        progress("Choosing the planes", 0.3)
        plan = choose_planes(survey, structures_in(survey), settings, study)
    required = _required_factor(study)
    expected = vaults_expected(plan, required, partial(needs_section, required=required))
    plan = without_stand_ins(plan, expected, keeps_lunes=vaults.needs_sections(study))
    declined = {bay: reason for bay in plan.bays if (reason := unfit_cut(bay))}
    solved = [bay for bay in plan.bays if bay not in declined]
    building = assess_building(plan, solved, declined, required, dict.fromkeys(plan.webs, 1.0), expected)
    return survey, plan, with_unread(building, survey.model, survey.unread)


def _web_factors(plan: Plan, study: Study) -> dict[Bay, float]:
    factors = {}
    for bay in plan.webs:
        with suppress(SolverError):  # it is then left out
            factors[bay] = geometric_factor(build_case(bay, masonry.material_of(study)).problem).value
    return factors


def _required_factor(study: Study) -> float:
    return study.criteria.required_factor or REQUIRED_FACTOR


def load_study(settings: Settings) -> Study:
    return read_study(settings.study) if settings.study else Study()


def load_survey(path: Path, settings: Settings, study: Study) -> Survey:
    options = ReadOptions(
        settings.metres_per_unit,
        settings.up_axis,
        settings.thickness,
        wanted=partial(masonry.named_in, study),
        width=settings.width,
    )
    survey = read_survey(path, options)
    unread = masonry.still_unread(survey.unread, survey.model, study)
    return replace(survey, model=masonry.with_roles(survey.model, study), unread=unread)


def structures_in(survey: Survey) -> tuple[Structure, ...]:
    return tuple(map(Structure, structures_of(survey.model))) if survey.model.having(Role.MASONRY) else ()


def choose_planes(survey: Survey, structures: tuple[Structure, ...], settings: Settings, study: Study) -> Plan:
    model = survey.model
    if not model.having(Role.MASONRY):
        if model.having(Role.FRAME):
            return Plan(
                (), (), warnings=("The building is timber or framed, with no masonry: limit analysis cannot judge it.",)
            )
        found = Counter(part.role for part in model.parts)
        held = ", ".join(f"{count} {role}" for role, count in found.items()) or "no elements with a shape"
        raise InputError(
            f"{survey.path.name} has no masonry ({held}). Run `intrados inspect` to see why, and give the masonry "
            'its role in a study file: [[element]] match = "…", role = "masonry".'
        )
    plan = plan_sections(
        structures,
        partial(needs_section, required=_required_factor(study)),
        [Plane(*line) for line in settings.lines],
        settings.width,
    )
    plan = earth.with_retaining_planes(plan, model, study, settings)
    if not plan.bays and not any(structure.has_solids for structure in plan.structures):
        raise InputError(
            f"No plane through {survey.path.name} cuts a solid: its surfaces do not enclose any masonry, or the file "
            "is cut short. Export closed solids, or give --thickness if only one face was surveyed."
        )
    return replace(plan, bays=tuple(masonry.with_supports_and_joints(plan.bays, study)))


def _cases(bays: Sequence[Bay], study: Study) -> dict[Bay, Case]:
    fit = [bay for bay in bays if not unfit_cut(bay)]
    return dict(zip(fit, build_cases(fit, masonry.material_of(study), study.joints.refinement), strict=True))


def _solved(bays: Sequence[Bay], built: Mapping[Bay, Case], study: Study, terms: Terms) -> list[SectionResult]:
    declined = {bay: reason for bay in bays if (reason := unfit_cut(bay))}
    cases = [with_rings(built[bay], terms.rods) for bay in bays if bay not in declined]
    cases = conservation.with_loads(earth.with_loads(masonry.as_bonded(cases, study), study), study)
    solved = iter(solve_cases(cases))
    return [
        SectionResult(bay, Verdict.NOT_ASSESSED, declined[bay]) if bay in declined else next(solved) for bay in bays
    ]


def _outside_sections(acting: Collection[str], results: Sequence[SectionResult]) -> list[str]:
    taken = {label for result in results for label in fittings_of(result.case).labels}
    labels = ", ".join(sorted(set(acting) - taken))
    return [f"No section takes {labels}: only the local mechanisms do, and not the geometric factor."] * bool(labels)


def _warnings(results: Sequence[SectionResult]) -> list[str]:
    warnings = [
        f"{result.id}: {text}" for result in results for finding in result.findings for text in finding.warnings
    ]
    warnings += [f"{result.id}: {text}" for result in results for text in result.cautions]
    declined = [result.id for result in results if result.verdict is Verdict.NOT_ASSESSED]
    if 0 < len(declined) < len(results):
        warnings.append(f"{', '.join(declined)} could not be assessed.")
    return warnings
