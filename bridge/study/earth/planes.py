"""Give each bay its soil and water, and choose where to cut the walls that hold them."""

from dataclasses import replace

from bridge.settings import Settings
from bridge.study.earth.inputs import soil_of, sources_of
from bridge.study.file import Study
from sections.earth.planes import GroundBay, Surroundings, holds_by_itself, is_unheld, narrowed, worst_cuts
from sections.earth.reach import Source, reach_of
from sections.errors import InputError
from sections.model import Model, Role
from sections.recognition.planning import Plan

PROPPED = (
    "Terrain stands against a roofed building. Its pressure is left out of the sections with no arch, since floors and "
    "return walls prop them. Give [[soil]] to load a wall as if it stood alone."
)


def with_retaining_planes(plan: Plan, model: Model, study: Study, settings: Settings) -> Plan:
    """The walls are cut where they are weakest, unless the planes were given."""
    sources = sources_of(study)
    if not sources and not model.having(Role.TERRAIN, Role.FILL):
        return plan
    structures = [structure.model for structure in plan.structures]
    reaches = [reach for source in sources if (reach := reach_of(source, structures))]
    terrain = soil_of(study.terrain, study) if study.terrain.loads else None
    for structure in plan.structures:
        own = tuple(each for each in reaches if each.structure is structure.model)
        around = Surroundings(structure, own, terrain, bool(study.terrain.pressure))
        if around.reaches or around.has_terrain:
            plan = _grounded(plan, around, settings)
    bays = plan.bays
    used = {load.name for bay in bays if isinstance(bay, GroundBay) for load in bay.ground.loads}
    for source in sources:
        if source.name not in used and bays:
            raise _unused(source, model, settings)
    return plan


def _grounded(plan: Plan, around: Surroundings, settings: Settings) -> Plan:
    """The plan with one structure's bays loaded. Cuts across its retaining walls replace those with no arch."""
    own = {bay: around.grounded(bay) for bay in plan.bays if bay.structure is around.whole}
    if settings.planes and not settings.width:
        own = {bay: narrowed(new) if holds_by_itself(new) else new for bay, new in own.items()}
    warnings = plan.warnings
    if around.has_terrain and around.is_roofed and any(map(is_unheld, own.values())) and PROPPED not in warnings:
        warnings = (*warnings, PROPPED)
    arched = [new for new in own.values() if new.is_arched]
    cuts = [] if settings.planes else worst_cuts(around, arched)
    cuts = [bay.as_wide_as(settings.width) if settings.width else bay for bay in cuts]
    replaced = [
        bay
        for bay, new in own.items()
        if cuts and new not in arched and (around.reaches or holds_by_itself(cuts[0]) or new.ground.loads)
    ]
    bays = (*(own.get(bay, bay) for bay in plan.bays if bay not in replaced), *cuts)
    return replace(plan, bays=bays, warnings=warnings)


def _unused(source: Source, model: Model, settings: Settings) -> InputError:
    levels = model.vertices(Role.MASONRY)[:, 2]
    hint = (
        "The plane must cross that face: check --plane, or leave it out."
        if settings.planes
        else "Of two entries on one face, only the nearer counts, and a dome takes none."
    )
    return InputError(
        f"{source.name} at {source.at.tolist()} loads no section. Put `at` on its surface, beside the loaded "
        f"face of the masonry, which stands between z = {levels.min():.2f} and {levels.max():.2f} m. {hint}"
    )
