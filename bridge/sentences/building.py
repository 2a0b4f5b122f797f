"""The sentences for what was decided about a building: how it was cut, what was left out, and why the verdict."""

from collections.abc import Sequence

import numpy as np

from bridge.sentences.vaults import vault_reason
from sections.cases.results import SectionResult
from sections.cases.scope import INFILL
from sections.coverage.account import COMPLETE_SHARE, Coverage, LeftOut
from sections.coverage.building import Building, Lean
from sections.overturning.openings import Opening
from sections.prose import place
from sections.recognition.bays import Bay
from sections.recognition.decisions import Omission, PlaneChoice, StripChoice
from sections.verdicts import GREATEST_FACTOR, Verdict, format_factor

PLANES = {
    PlaneChoice.GIVEN: "The plane was given.",
    PlaneChoice.FRAME: "The plane was chosen to pass through arches and their supports.",
    PlaneChoice.WEAKEST: "The plane passes where the vault or its walls are weakest, and answers for what is stouter.",
    PlaneChoice.SHELL: "The vault is cut alone where it is thinnest, on skewbacks. The frames beside it carry them.",
    PlaneChoice.UNSOUND: "No plane cuts an arch down to its supports, so the one with the widest arches was taken.",
    PlaneChoice.TYPICAL: "No plane cuts an arch, so a typical plane was taken.",
    PlaneChoice.RETAINING: "The plane crosses a wall that holds soil or water, where it is weakest.",
    PlaneChoice.LUNE: "The plane passes through the axis of a dome.",
}
STRIPS = {
    StripChoice.WING: "It carries the whole width of its wing.",
    StripChoice.BAY: "It carries the building halfway to the next one.",
    StripChoice.ALIKE: "It carries the stretch over which the cut stays alike.",
    StripChoice.GIVEN: "It carries the width that was asked for.",
}
OMISSIONS = {
    Omission.NOT_SURVEYED: "The survey does not show this masonry well enough.",
    Omission.UNREAD: "",
    Omission.INFILL: f"The building has a frame of another material: {INFILL}.",
    Omission.DECLINED: "Its section could not be assessed.",
    Omission.UNCUT_VAULT: "It is an arch or vault that no plane cuts down to its supports. Try a plane with --plane.",
    Omission.UNSOLVED_VAULT: "It is a vault for which no answer was found.",
    Omission.THIN_WEB: "It is a cross vault's web that does not stand as slices, and needs an analysis in 3D.",
    Omission.UNDER_VAULT: "It takes the thrust of an arch or vault that was not assessed.",
    Omission.SLAB: "It is a flat span too thin for an arch or a stone. Give a slab or beam the role 'load'.",
    Omission.LINTEL_OR_ARCH: "",
    Omission.CANTILEVER: (
        "It projects further than it is deep, and stands only by tension. If it is timber, iron or reinforced, "
        "give it the role 'load'."
    ),
    Omission.UNFOUNDED: (
        "It ends above the ground, with nothing under it. Model what carries it, or vouch for it with [[support]] in a "
        "study."
    ),
    Omission.HANGING: "It hangs in the air: the model shows nothing under it or beside it.",
    Omission.BEYOND_MODEL: (
        "A half arch stops at the edge of the model, and leans on masonry that is not in it. Model the rest, or vouch "
        'for it with [[support]] kind = "mirror" in a study.'
    ),
    Omission.OFF_PLANES: "It lies outside the sections on the planes that were given.",
    Omission.LOOSE: "It is a small piece that touches nothing.",
}
MOST_DOUBTS = 5


def how_chosen(bay: Bay) -> tuple[str, ...]:
    if bay.dome is None:
        return (
            f"{PLANES[bay.choice.plane]} {STRIPS[bay.choice.strip]}",
            f"The strip that it carries is {bay.width:.2f} m wide.",
        )
    degrees = np.degrees(bay.dome.angle)
    share = (
        "half the dome, so its forces are sums round half the circumference"
        if degrees > 359
        else f"{degrees / 2:.0f}° of the dome and its supports, and is drawn with its mirror image"
    )
    lunes = "The dome is solved as lunes that take hoop compression but no hoop tension."
    return PLANES[bay.choice.plane], f"{lunes} Each half of the section stands for {share}."


def percent(share: float) -> str:
    """Never 0 or 100 for a share that is not."""
    if 0 < share < 0.01:
        return "under 1 %"
    return "over 99 %" if 0.99 < share < 1 - 1e-9 else f"{100 * share:.0f} %"


def why_left_out(piece: LeftOut) -> str:
    if piece.opening:
        return _lintel_or_arch(piece.opening)
    return f"{OMISSIONS[piece.omission]} {piece.detail}".strip()


def _lintel_or_arch(opening: Opening) -> str:
    lintel = "it stands" if opening.is_short else "it would stand, but few stones are so long"
    arch = "cannot stand" if opening.arch_factor < 1 else "is marginal"
    return (
        f"The flat span of {opening.span.width:.2f} m at {place(opening.span.middle)} could be a lintel or a flat "
        f"arch. As a lintel {lintel}; as a flat arch it {arch}, with a geometric factor of "
        f"{format_factor(opening.arch_factor, 2)}. If it is one piece, model it as an element of its own."
    )


def doubts(building: Building) -> list[str]:
    openings = sorted(building.doubts, key=lambda opening: opening.arch_factor)
    more = len(openings) - MOST_DOUBTS
    rest = [f"More flat spans ({more}) would lack the required factor as flat arches."] if more > 0 else []
    webs = [
        f"The webs of a cross vault are only required to stand as slices between their groins, which is cautious. The "
        f"slice of {bay.section.arches[0].span:.2f} m at {place(bay.shells[0].middle)} has a geometric factor of "
        f"{format_factor(factor, building.required_factor)}."
        for bay, factor in sorted(building.webs, key=lambda web: web[1])[:MOST_DOUBTS]
        if factor < building.required_factor
    ]
    beds = [
        f"{bed.weight:.0f} kN of masonry stands over an empty gap at {place(bed.at)}. The gap is taken to hold a "
        "floor, a plate or mortar that the model lacks: check that it does."
        for bed in sorted(building.open_beds, key=lambda bed: -bed.weight)[:MOST_DOUBTS]
    ]
    return [*beds, *map(_lintel_or_arch, openings[:MOST_DOUBTS]), *rest, *webs]


def lean_reason(lean: Lean, required: float) -> str:
    check = lean.check
    subject = "The masonry" if check.is_whole else "The wall"
    where = f"{subject} above {place(check.hinge.mean(axis=0))}"
    figure = format_factor(check.factor, required)
    if lean.verdict is Verdict.UNSTABLE:
        text = f"{where} cannot stand as modelled: its weight falls outside its bed (geometric factor {figure})."
    else:
        text = f"{where} leans or overhangs, with a geometric factor of {figure} against the {required:g} required."
    if lean.bonded_factor is not None and lean.verdict is not Verdict.STABLE:
        bonded = format_factor(min(lean.bonded_factor, GREATEST_FACTOR), required)
        text += f" Its corners are taken to part freely; if they are bonded, the factor is {bonded}."
    return text


def verdict_reason(
    verdict: Verdict, sections: Sequence[SectionResult], building: Building | None, *, on_planes: bool
) -> str:
    coverage = building.coverage if building else Coverage(0.0, ())
    if verdict in (Verdict.UNSTABLE, Verdict.MARGINAL):
        worst = [(each.factor or 0.0, each.id, each.reason) for each in sections if each.verdict is verdict]
        if building:
            leans = (each for each in building.leans if each.verdict is verdict)
            worst += [(each.check.factor, each.id, lean_reason(each, building.required_factor)) for each in leans]
            # A vault that only repeats a section's factor leaves the word to that section.
            vaults = (each for each in building.vaults if each.verdict is verdict)
            worst += [(each.factor or 0.0, each.id, vault_reason(each)) for each in vaults]
        _, name, reason = min(worst)
        return f"{name}: {reason}" + (
            "" if coverage.is_complete or on_planes else f" {_shortfall(coverage, 'Besides, ')}"
        )
    if verdict is Verdict.STABLE:
        if on_planes:
            return f"The sections on the given planes stand. They cover {percent(coverage.share)} of the masonry."
        share = percent(coverage.share)
        return f"It stands: {share} of the masonry was assessed, and all of that has the required factor."
    if on_planes or not coverage.assessed > 1e-6 * coverage.masonry:
        why = [*(each.reason for each in sections), *map(why_left_out, coverage.left_out), ""]
        return f"Nothing could be assessed. {why[0]}".strip()
    return _shortfall(coverage, "What was assessed stands, but ")


def _shortfall(coverage: Coverage, opening: str) -> str:
    if coverage.share < COMPLETE_SHARE:
        unread = [each.detail for each in coverage.left_out if each.omission is Omission.UNREAD]
        return " ".join([f"{opening}{percent(1 - coverage.share)} of the masonry was not assessed.", *unread[:1]])
    piece = next(each for each in coverage.left_out if not each.omission.may_be_harmless)
    return f"{opening}masonry that matters was left out at {place(piece.at)}. {why_left_out(piece)}"
