"""Cut a dome or a half dome through its axis, with all that carries it down to the ground."""

import itertools
from dataclasses import replace

import numpy as np

from sections.cutting.plane import Plane
from sections.cutting.slicing import Slicer
from sections.maths.geometry import length
from sections.model import Model
from sections.recognition.bays import Bay
from sections.recognition.decisions import Choice, PlaneChoice, StripChoice
from sections.recognition.section import Section
from sections.recognition.soffits import SoffitKind
from sections.recognition.stretches import Stretch, merged_twins, stretches_of
from sections.recognition.sweeps import Dome
from sections.recognition.tolerances import BRIDGED, MOST, SAME_VAULT
from sections.recognition.trials import Lune, Trial, free_piers, through
from sections.recognition.wings import Wing

BEARINGS = 48  # trial cuts in a whole turn


def dome_bays(wing: Wing) -> list[Bay]:
    """One for each distinct lune."""
    span, grain = wing.main, wing.structure.grain
    radius, model = span.width / 2, _model_near(wing)
    first, last = span.sector
    # Evenly spaced cuts could miss every pier of a ring, if each is narrower than a step.
    arms = free_piers(wing, 2 * np.pi * radius / BEARINGS)[:, :2] - span.middle[:2]
    piers = np.arctan2(*arms[np.abs(length(arms) - radius) < radius].T[::-1])
    is_whole = last - first > 2 * np.pi - 1e-6
    if is_whole:  # off the round angles, where joints and ribs tend to lie
        first, last = first + 0.05, last + 0.05
    limits = np.linspace(first, last, max(round(BEARINGS * (last - first) / (2 * np.pi)), 2) + 1)
    step = limits[1] - limits[0]
    piers = (piers - first) % (2 * np.pi) + first
    trials: list[Trial] = []
    for near, far in itertools.pairwise(limits.tolist()):
        bearing = float(np.clip(through(near - step / 50, far + step / 50, piers), near, far))  # or on its very edge
        section = lune_section(wing, _slicer(model, wing, bearing))
        trials.append(Lune(near * radius, far * radius, bearing * radius, section, shell=span))
    sound = [trial for trial in trials if trial.is_sound and trial.arches]
    if typical := _typical(trials, sound):
        return [_bay(wing, model, Stretch(typical, PlaneChoice.FRAME, (trials[0].near, trials[-1].far)))]
    if is_whole and _is_free_form(trials):
        return []
    if stretches := _of_varied_plan(trials, sound):
        bays = [_bay(wing, model, stretch) for stretch in stretches]
        return [replace(bay, dome=replace(bay.dome, is_swept=True)) for bay in bays if bay.dome]
    if is_whole and sound:
        trials = _round_from(trials, max(sound, key=lambda trial: trial.stoutness(sound[0].springing)), radius)
    stretches = stretches_of(trials, max(BRIDGED * grain.scale, 1.5 * step * radius))
    if not stretches and (cut := [trial for trial in trials if trial.arches]):
        stretches = [
            Stretch(max(cut, key=lambda trial: trial.area), PlaneChoice.UNSOUND, (trials[0].near, trials[-1].far))
        ]
    return [_bay(wing, model, stretch) for stretch in merged_twins(_at_their_widest(stretches, is_whole, radius))]


def _typical(trials: list[Trial], sound: list[Trial]) -> Trial | None:
    """The middling cut of a dome that is the same all round, but for its joints, facets and the odd window."""
    if len(sound) < MOST * len(trials):
        return None
    widest = max(trial.arched_span for trial in sound)
    whole = sorted((trial for trial in sound if trial.arched_span > MOST * widest), key=lambda trial: trial.area)
    typical = whole[len(whole) // 2]
    ratios = np.array([trial.strengths / typical.strengths for trial in sound])
    is_odd = (np.abs(ratios - 1) > [SAME_VAULT, SAME_VAULT, typical.alike]).any(axis=1)
    is_weak = is_odd & (ratios < 1).any(axis=1)
    longest = max((len(list(row)) for weak, row in itertools.groupby(np.ravel(is_weak)) if weak), default=0)
    return typical if is_odd.mean() < 1 - MOST and longest < 3 else None


def _radius(lune: Trial) -> float:
    return max(float(np.abs(arch.path[:, 0]).max()) for arch in lune.arches)


def _is_free_form(trials: list[Trial]) -> bool:
    """A lune needs its like opposite, to push against."""
    pairs = zip(trials[: len(trials) // 2], trials[len(trials) // 2 :], strict=False)
    ratios = [_radius(first) / _radius(second) for first, second in pairs if first.arches and second.arches]
    return bool(ratios and np.mean(np.abs(np.log(ratios)) > Lune.alike) > 1 - MOST)


def _of_varied_plan(trials: list[Trial], sound: list[Trial]) -> list[Stretch]:
    """In an oval or square plan each lune stands by itself: the shortest, the longest and the weakest are cut."""
    if len(sound) < MOST * len(trials):
        return []
    spans = np.array([_radius(trial) for trial in sound])
    if np.percentile(spans, 10) > (1 - Lune.alike) * np.percentile(spans, 90):
        return []
    order, resistances = np.argsort(spans), np.argsort([trial.strengths[-1] for trial in sound])
    chosen: list[Trial] = []
    for index in (resistances[1], order[1], order[-2]):  # the very last may only graze a corner
        if not any(sound[index].is_like(other) for other in chosen):
            chosen.append(sound[index])
    own = np.abs(spans[:, None] - [spans[sound.index(trial)] for trial in chosen]).argmin(axis=1)
    nearest = own[np.abs(np.subtract.outer([t.place for t in trials], [t.place for t in sound])).argmin(axis=1)]
    ranges = [
        [(t.near, t.far) for t, owner in zip(trials, nearest, strict=True) if owner == k] for k in range(len(chosen))
    ]
    return [
        Stretch(trial, PlaneChoice.FRAME, each[0], tuple(each[1:]))
        for trial, each in zip(chosen, ranges, strict=True)
        if each
    ]


def lune_section(wing: Wing, slicer: Slicer) -> Section | None:
    section = wing.cut(slicer, 0.0)
    if section is None:
        return None
    # A lune has no free end: its neighbours hold it where an oculus leaves it open.
    shells = [
        arch for arch in section.arches if abs(arch.apex[0]) < wing.main.width / 2 and arch.kind is not SoffitKind.FLYER
    ]
    free = [arch.apex for arch in shells if arch.kind is SoffitKind.HALF_ARCH]
    hanging = tuple(point for point in section.hanging if not any(np.array_equal(point, apex) for apex in free))
    soffits = tuple(each for each in section.arches if each.span > SAME_VAULT * wing.main.width / 2)
    return replace(section, hanging=hanging, soffits=soffits if shells else (), joint_gap=None)


def _model_near(wing: Wing) -> Model:
    """The parts that a lune can meet: each bearing needs a slicer of its own."""
    middle, reach = wing.main.middle[:2], wing.main.width / 2 + wing.reach
    model = wing.structure.model
    near = [
        part
        for part in model.parts
        if len(part.vertices)
        and np.all(
            (part.vertices[:, :2].min(axis=0) < middle + reach) & (part.vertices[:, :2].max(axis=0) > middle - reach)
        )
    ]
    return replace(model, parts=tuple(near))


def _slicer(model: Model, wing: Wing, bearing: float) -> Slicer:
    assert wing.main.axis is not None
    return Slicer(model, Plane(wing.main.axis, (float(np.cos(bearing)), float(np.sin(bearing)))))


def _round_from(trials: list[Trial], start: Trial, radius: float) -> list[Trial]:
    """A ring has no ends: start and finish on the thickest cut, unless all are alike."""
    if all(trial.is_sound and trial.arches and trial.is_like(start) for trial in trials):
        return trials
    index, turn = trials.index(start), 2 * np.pi * radius
    again = [replace(each, near=each.near + turn, far=each.far + turn, place=each.place + turn) for each in trials]
    again[0] = replace(again[0], near=trials[-1].far)
    return [
        replace(start, near=start.place),
        *trials[index + 1 :],
        *again[:index],
        replace(again[index], far=again[index].place),
    ]


def _at_their_widest(stretches: list[Stretch], is_whole: bool, radius: float) -> list[Stretch]:
    """Join the two halves of the frame at which a ring starts and finishes."""
    frames = [each for each in stretches if each.choice is PlaneChoice.FRAME]
    if not is_whole or len(frames) < 2 or frames[-1].carries[1] - frames[0].carries[0] < 2 * np.pi * radius - 1e-6:
        return stretches
    joined = replace(frames[0], carries=(frames[-1].carries[0] - 2 * np.pi * radius, frames[0].carries[1]))
    return [joined, *(each for each in stretches if each is not frames[0] and each is not frames[-1])]


def _bay(wing: Wing, model: Model, stretch: Stretch) -> Bay:
    section, radius = stretch.trial.section, wing.main.width / 2
    assert section is not None
    assert wing.main.axis is not None
    own, *others = ((near / radius, far / radius) for near, far in (stretch.carries, *stretch.stands_for))
    # Like frames are weighed together, so that the section's weight is that of all that it speaks for.
    together = stretch.choice is not PlaneChoice.WEAKEST
    outer = section.outline.bounds[2]
    return Bay(
        section,
        _slicer(model, wing, stretch.trial.place / radius),
        0.0,
        (-outer, outer),
        Choice(PlaneChoice.LUNE, StripChoice.SECTORS),
        wing.structure,
        dome=Dome(wing.main.axis, radius, (own, *others) if together else (own,)),
        stands_for=() if together else tuple(others),
        restraints=stretch.restraints,
    )
