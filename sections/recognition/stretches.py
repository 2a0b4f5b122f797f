"""Choose which trial cuts to solve: each frame with its bay, and the weakest cuts between the frames."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from sections.maths.geometry import Floats
from sections.recognition.bays import Restraint
from sections.recognition.decisions import PlaneChoice
from sections.recognition.soffits import SoffitKind
from sections.recognition.sweeps import Range
from sections.recognition.tolerances import ALIKE, SAME_VAULT
from sections.recognition.trials import Trial

GRAZING = 12  # times narrower than what is bridged: such a cut only grazes a face
PROMINENCE = 2 * ALIKE  # how much stouter a cut's supports must be than its neighbours' to make a frame


@dataclass(frozen=True, eq=False)
class Stretch:
    """A cut that is to be solved."""

    trial: Trial
    choice: PlaneChoice
    carries: Range
    stands_for: tuple[Range, ...] = ()
    restraints: tuple[Restraint, ...] = ()


def stretches_of(trials: Sequence[Trial], least_width: float) -> list[Stretch]:
    """A weak place that is narrower than `least_width` is bridged by the masonry beside it."""
    sound = [trial for trial in trials if trial.is_sound and trial.arches]
    sound = [trial for trial in sound if not trial.is_crossed] or sound
    wide = [group for group in _like_groups(sound) if group[-1].far - group[0].near > least_width / GRAZING]
    usable = {trial for group in wide or [sound] for trial in group}
    runs = _runs(trials, usable)
    # Cuts that graze a wall, its mouldings or the end of a vault show arches that are not there.
    sized = [(sum(trial.width for trial in run if trial in usable), run) for run in runs]
    for is_narrow, group in itertools.groupby(sized, lambda each: each[0] < least_width):
        if is_narrow:
            *rest, (width, widest) = sorted(group, key=lambda each: each[0])
            is_real = len(rest) + 1 == len(runs) or width > least_width / GRAZING * 2
            usable -= {*(trial for _, run in rest for trial in run), *(() if is_real else widest)}
    return [
        stretch
        for run in _runs(trials, usable)
        for stretch in _in_one_vault(run, [trial for trial in run if trial in usable], least_width)
    ]


def _runs(trials: Sequence[Trial], usable: set[Trial]) -> list[list[Trial]]:
    """Part the trials where the vault itself changes. Those that are of no use go with the vault that they show."""
    runs: list[list[Trial]] = [[]]
    last = None
    for trial in trials:
        if trial in usable:
            if last is not None and not last.is_same_vault(trial):
                between = runs[-1][runs[-1].index(last) + 1 :]
                votes = [0, *np.cumsum([_likeness(each, last) - _likeness(each, trial) for each in between])]
                first = runs[-1].index(last) + 1 + int(np.argmax(votes))
                runs[-1:] = [runs[-1][:first], runs[-1][first:]]
            last = trial
        runs[-1].append(trial)
    return runs if usable else []


def _likeness(trial: Trial, sound: Trial) -> float:
    apart = [np.abs(arch.apex - sound.widest.apex).max() for arch in trial.arches]
    return -trial.width * min(float(min(apart, default=np.inf)), sound.widest.span)


def _in_one_vault(run: list[Trial], usable: list[Trial], least_width: float) -> list[Stretch]:
    level = min(trial.springing for trial in usable)
    scores = np.array([each.stoutness(level) if each in usable else 0.0 for each in run])
    for index, trial in enumerate(run[1:-1], 1):  # a grazing cut parts nothing
        if trial not in usable and trial.width < least_width / GRAZING:
            scores[index] = scores[index - 1]
    peaks = [run[peak] for peak in _peaks(scores)]
    # Plain wall between two windows is no frame, though it stands out from them.
    plain = [trial for trial in usable if not any(trial in peak for peak in peaks)]
    peaks = [peak for peak in peaks if not _is_plain_wall(peak, plain, usable)] or peaks
    peaks = _apart(peaks, run, usable, level, least_width / 2)
    frames = [_middle_of([trial for trial in peak if trial in usable]) for peak in peaks]
    likes = [
        [each for each in peak if each in usable and each.is_like(frame)]
        for peak, frame in zip(peaks, frames, strict=True)
    ]
    plateaus = [run[run.index(like[0]) : run.index(like[-1]) + 1] for like in likes]
    edges = [run[0].near, *(end for plateau in plateaus for end in (plateau[0].near, plateau[-1].far)), run[-1].far]
    gaps = list(zip(edges[::2], edges[1::2], strict=True))
    spacing = max(np.diff([frame.place for frame in frames]), default=0.0)
    # Buttresses in a row hold the ends of their wall as they hold the rest, and so does any that is near.
    near_enough = max(spacing, level - usable[0].section.outline.bounds[1] if usable[0].section else 0) / 2
    webs: list[Stretch] = []
    alone: list[Stretch] = []
    middles = [
        float(np.clip((plateau[0].near + plateau[-1].far) / 2, frame.near, frame.far))
        for frame, plateau in zip(frames, plateaus, strict=True)
    ]
    limits = [
        run[0].near,
        *((first + second) / 2 for first, second in itertools.pairwise(middles)),
        run[-1].far,
    ]
    for index, (near, far) in enumerate(gaps):
        holds = frames[max(index - 1, 0) : index + 1]
        inside = [trial for trial in run if near <= trial.place <= far]
        has_margin = len(holds) == 2 or far - near <= near_enough
        found = list(_weakest(inside, usable, holds, far - near, least_width, has_margin))
        (webs if has_margin else alone).extend(found)
        if not has_margin and found:  # the frame need not carry what stands by itself
            ends = [end for web in found for each in (web.carries, *web.stands_for) for end in each]
            limits[0 if index == 0 else -1] = max(ends) if index == 0 else min(ends)
        elif not has_margin:  # nor can it speak for a vault far off, which no cut reads
            end, side, last = (0, -1, usable[0]) if index == 0 else (-1, 1, usable[-1])
            if any(trial.arches and side * (trial.place - last.place) > near_enough for trial in inside):
                limits[end] = last.place + side * (spacing / 2 or near_enough)
    chosen = [
        Stretch(frame, PlaneChoice.FRAME, bay) for frame, bay in zip(frames, itertools.pairwise(limits), strict=True)
    ]
    for frame, plateau in zip(frames, plateaus, strict=True):  # equal supports need not carry equal rings
        webs += _weakest(plateau, usable, [frame], plateau[-1].far - plateau[0].near, least_width, has_margin=True)
    alone = merged_twins(alone)
    for index, web in enumerate(alone):
        covered = [each for each in (*chosen, *webs) if _is_covered(each, web, run, usable)]
        alone[index] = _widened(
            web, [*web.stands_for, *(r for each in covered for r in (each.carries, *each.stands_for))]
        )
        chosen, webs = ([each for each in group if each not in covered] for group in (chosen, webs))
    return sorted(
        [*chosen, *merged_twins(webs), *alone],
        key=lambda each: (each.choice is not PlaneChoice.FRAME, each.trial.place),
    )


def _peaks(scores: Floats) -> list[slice]:
    """The plateaus that stand clear of the valleys between them."""
    peaks: list[slice] = []
    best, valley = None, 0.0
    for index, score in enumerate([*scores, 0.0]):
        if best is None:
            valley = min(valley, score)
            best = index if score > valley * (1 + PROMINENCE) else None
        elif score > scores[best]:
            best = index
        elif score * (1 + PROMINENCE) < scores[best]:
            lower = np.flatnonzero(np.append(scores, 0.0) < (1 - ALIKE / 2) * scores[best])
            peaks.append(slice(lower[lower < best].max(initial=-1) + 1, lower[lower > best].min()))
            best, valley = None, score
    return peaks


def _is_plain_wall(peak: list[Trial], plain: list[Trial], usable: list[Trial]) -> bool:
    own = max((trial for trial in peak if trial in usable), key=lambda trial: trial.width)
    return any(
        own.is_like(trial) and trial.width > own.width / GRAZING
        for trial in plain
        if abs(trial.place - own.place) > own.widest.span / GRAZING + (peak[-1].far - peak[0].near)
    )


def _apart(
    peaks: list[list[Trial]], run: list[Trial], usable: list[Trial], level: float, spacing: float
) -> list[list[Trial]]:
    """Of peaks that all but coincide, as through the mouldings of one pier, keep the bulkiest."""
    kept: list[list[Trial]] = []
    for peak in peaks:
        between = run[run.index(kept[-1][-1]) : run.index(peak[0])] if kept else []
        if (
            between
            and peak[0].near - kept[-1][-1].far < spacing
            and sum(t.width for t in between if t not in usable) < spacing / 4
        ):
            kept[-1] = max(
                kept[-1], peak, key=lambda each: sum(t.width * t.stoutness(level) for t in each if t in usable)
            )
        else:
            kept.append(peak)
    return kept


def _middle_of(plateau: Sequence[Trial]) -> Trial:
    """A flyer is narrower than its buttress: of the thickest cuts, the middle one of those with the most arches."""
    most = max(trial.arched_span for trial in plateau)
    fullest = [trial for trial in plateau if trial.arched_span > (1 - SAME_VAULT / 2) * most]
    commonest = max(
        (group[0] for group in _like_groups(fullest)), key=lambda one: sum(t.width for t in fullest if t.is_like(one))
    )
    alike = [trial for trial in fullest if trial.is_like(commonest)]
    return min(alike, key=lambda trial: abs(trial.place - (fullest[0].near + fullest[-1].far) / 2))


def _like_groups(trials: Sequence[Trial]) -> list[list[Trial]]:
    """Neighbouring cuts that are alike."""
    found: list[list[Trial]] = []
    for trial in trials:
        if found and found[-1][-1].far == trial.near and trial.is_like(found[-1][0]):
            found[-1].append(trial)
        else:
            found.append([trial])
    return found


def _weakest(
    trials: Sequence[Trial],
    usable: Sequence[Trial],
    holds: Sequence[Trial],
    clear: float,
    least: float,
    has_margin: bool,
) -> Iterator[Stretch]:
    """The cuts that are weaker than the frames in some way, and weakest in that way."""

    def is_weak(trial: Trial) -> bool:
        return trial in usable and not any(trial.is_no_weaker_than(frame) for frame in holds)

    spells = [list(spell) for weak, spell in itertools.groupby(trials, is_weak) if weak]
    # A short spell beside a frame is bridged. One that stands alone between openings is not, however short.
    spells = [
        spell for spell in spells if spell[-1].far - spell[0].near > least or _stands_apart(spell, trials, usable)
    ]
    left = [trial for spell in spells for trial in spell]
    least = min(least, sum(trial.width for trial in left))
    while left and sum(trial.width for trial in left) >= least / 2:
        ranks = np.array([trial.strengths for trial in left]) / np.abs(holds[0].strengths).clip(1e-9)
        order = np.argsort(ranks[:, ranks.min(axis=0).argmin()], kind="stable")
        rank = min(int(np.searchsorted(np.cumsum([left[i].width for i in order]), least / 2)), len(left) - 1)
        weakest = left[order[rank]]
        stouter = [trial for trial in left if trial.is_no_weaker_than(weakest)]
        own = max(
            _like_groups([trial for trial in stouter if trial.is_like(weakest)]), key=lambda g: g[-1].far - g[0].near
        )
        trial = min(own, key=lambda trial: abs(trial.place - (own[0].near + own[-1].far) / 2))
        others = tuple((each.near, each.far) for each in stouter if each not in own)
        restraints = tuple(_restraints(trial, holds, clear, has_margin))
        near, far = own[0].near, own[-1].far
        if far - near < least:  # it shares its load with its neighbours
            spell = next(spell for spell in spells if trial in spell)
            near, far = max(spell[0].near, trial.place - least), min(spell[-1].far, trial.place + least)
        near, far = (_into_openings(end, side, trials, usable) for end, side in ((near, -1), (far, 1)))
        yield Stretch(trial, PlaneChoice.WEAKEST, (near, far), others, restraints)
        bridged = [left[index] for index in order[:rank]]
        left = [each for each in left if each not in stouter and each not in bridged]


def _stands_apart(spell: Sequence[Trial], trials: Sequence[Trial], usable: Sequence[Trial]) -> bool:
    first, last = trials.index(spell[0]), trials.index(spell[-1])
    return 0 < first <= last < len(trials) - 1 and trials[first - 1] not in usable and trials[last + 1] not in usable


def _into_openings(end: float, side: int, trials: Sequence[Trial], usable: Sequence[Trial]) -> float:
    """The end of a strip, moved halfway across any opening that adjoins it."""
    onward = [trial for trial in trials[::side] if side * (trial.place - end) > 0]
    return end + side * sum(trial.width for trial in itertools.takewhile(lambda each: each not in usable, onward)) / 2


def _restraints(trial: Trial, holds: Sequence[Trial], clear: float, has_margin: bool) -> Iterator[Restraint]:
    """One at each springing behind which the frames have more masonry than this cut."""
    assert trial.section is not None
    outline = trial.section.outline
    extras = [frame.section.outline - outline for frame in holds if frame.section]
    for arch in trial.arches:
        for sense, (u, z) in ((1, arch.path[0]), (-1, arch.path[-1])):
            if arch.kind is SoffitKind.HALF_ARCH and z > arch.path[:, 1].mean():
                continue
            behind = shapely.box(u, outline.bounds[1], u - sense * 10 * arch.span, z)
            count = sum((extra & behind).area > ALIKE * (outline & behind).area for extra in extras)
            if count:
                yield Restraint((float(u), float(z)), sense, clear, count, has_margin and count == len(holds))


def _is_covered(stretch: Stretch, alone: Stretch, run: Sequence[Trial], usable: Sequence[Trial]) -> bool:
    """Whether a cut that must stand alone answers for another stretch: that is the same, or stouter for a short way."""
    own = [trial for trial in run if stretch.carries[0] <= trial.place <= stretch.carries[1]]
    if not all(trial in usable and trial.is_no_weaker_than(alone.trial) for trial in own):
        return False
    different = [trial for trial in own if not trial.is_like(alone.trial)]
    same_rings = all(np.isclose(trial.strengths[0], alone.trial.strengths[0], SAME_VAULT) for trial in different)
    return same_rings and sum(trial.width for trial in different) < alone.trial.widest.span


def _widened(stretch: Stretch, ranges: list[Range]) -> Stretch:
    """It stands for the ranges, and carries those that adjoin it."""
    near, far = stretch.carries
    for start, end in sorted(ranges):
        far = max(far, end) if start <= far else far
    for start, end in sorted(ranges, key=lambda each: -each[1]):
        near = min(near, start) if end >= near else near
    return replace(
        stretch, carries=(near, far), stands_for=tuple(each for each in ranges if each[0] < near or each[1] > far)
    )


def merged_twins(stretches: Sequence[Stretch]) -> list[Stretch]:
    """Of cuts that are alike, the one that is held least well stands for the others."""
    kept: list[Stretch] = []
    for stretch in sorted(
        stretches,
        key=lambda each: (sum(r.holds**2 / r.clear for r in each.restraints), each.carries[0] - each.carries[1]),
    ):
        twin = next(
            (
                index
                for index, each in enumerate(kept)
                if each.choice is stretch.choice and stretch.trial.is_like(each.trial)
            ),
            None,
        )
        if twin is None:
            kept.append(stretch)
        else:
            kept[twin] = replace(kept[twin], stands_for=(*kept[twin].stands_for, stretch.carries, *stretch.stands_for))
    return kept
