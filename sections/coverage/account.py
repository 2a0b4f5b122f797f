"""The account of the masonry: every cell is answered for by a solved problem, or is left out for a reason."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from sections.maths.geometry import Bools, Floats, Ints, length
from sections.maths.graphs import groups
from sections.model import DEFAULT_UNIT_WEIGHT, Part, Role
from sections.overturning.openings import Opening
from sections.recognition.bays import Bay
from sections.recognition.cells import NONE
from sections.recognition.decisions import Omission, PlaneChoice
from sections.recognition.spans import Span, SpanKind
from sections.recognition.structure import Structure
from sections.recognition.supports import SupportKind
from sections.recognition.takedown import Passage, in_slices
from sections.recognition.tolerances import BRIDGED, CORBEL, NARROWING, ORNAMENT, SAME_FACE, SAME_VAULT
from sections.vaults.bays import VaultKind
from sections.vaults.results import Footing, Vault

COMPLETE_SHARE = 0.9


@dataclass(frozen=True, eq=False)
class LeftOut:
    """One connected piece of masonry that no solved problem answers for."""

    omission: Omission
    weight: float  # kN
    at: Floats  # (3,), on the piece
    cells: Floats  # (n, 6): boxes that fill it, each as its centre and its sizes, squared to `direction`
    direction: tuple[float, float]
    parts: tuple[Part, ...]  # those that are mostly in it, or else the one that most of it is in
    detail: str = ""  # what the survey lacks, or why a section was declined
    opening: Opening | None = None


@dataclass(frozen=True, eq=False)
class Coverage:
    masonry: float  # kN
    left_out: tuple[LeftOut, ...]  # heaviest first

    @property
    def assessed(self) -> float:
        return max(self.masonry - sum(each.weight for each in self.left_out), 0.0)

    @property
    def share(self) -> float:
        return self.assessed / self.masonry if self.masonry else 0.0

    @property
    def is_complete(self) -> bool:
        return self.share >= COMPLETE_SHARE and all(each.omission.may_be_harmless for each in self.left_out)

    def __add__(self, other: "Coverage") -> "Coverage":
        left_out = sorted((*self.left_out, *other.left_out), key=lambda each: -each.weight)
        return Coverage(self.masonry + other.masonry, tuple(left_out))


def unenclosed(structure: Structure) -> Coverage:
    """Surfaces that enclose no stone weigh nothing, but may stand for masonry that matters."""
    points = structure.model.vertices(Role.MASONRY)
    if np.sort(np.ptp(points, axis=0))[1] < BRIDGED:
        return Coverage(0.0, ())
    at, remedy = points.mean(axis=0), "Its surfaces enclose no solid. Export closed solids, or give --thickness."
    box = np.array([[*at, *[structure.grain.cell] * 3]])
    return Coverage(0.0, (LeftOut(Omission.NOT_SURVEYED, 0.0, at, box, (1.0, 0.0), structure.masonry, remedy),))


def answered_ledges(structure: Structure, span: Span, bays: Sequence[Bay], vaults: Sequence[Vault] = ()) -> Bools:
    """Which of a span's ledges are in a solved vault, or on an arch that a bay solves in the way that they span."""
    ledges, cell = structure.ledges, structure.grain.cell
    points = np.column_stack([ledges.middles[span.ledges], ledges.levels[span.ledges]])
    answered = np.zeros(len(points), bool)
    stands = np.full(len(points), any(span in bay.shells for bay in bays))
    for vault, is_over in zip(vaults, shapely.intersects([each.plan for each in vaults], span.plan), strict=True):
        if is_over:
            inside = np.isin(span.ledges, vault.ledges)
            # A lunette pushes along the wall that it stands on, and the barrel's sections answer for that wall.
            is_lunette = vault.kind is VaultKind.BARREL and span.crown < vault.crown - cell
            stands, answered = (
                stands | inside,
                answered | (inside & bool(vault.footing is Footing.TOGETHER or is_lunette)),
            )
    for bay in bays:
        if answered.all() or not bay.may_answer_for(points, cell):
            continue
        # Where a shell is known to stand, it is enough that frames carry it. A diagonal rib goes with either kind.
        if stands.any() and not bay.shells and abs(np.dot(span.direction, bay.section.plane.direction)) > NARROWING:
            answered |= stands & bay.answers_for(points, cell / 2)
        if bay.dome:
            if span.axis == bay.dome.axis:
                near = np.flatnonzero(bay.answers_for(points, cell / 2) & ~answered)
                places = shapely.points(bay.projected(points[near]))
                answered[near] = shapely.dwithin(bay.section.outline, places, SAME_VAULT * bay.dome.radius)
        elif span.kind is not SpanKind.DOME and abs(np.dot(span.direction, bay.section.plane.direction)) > SAME_FACE:
            near = np.flatnonzero(bay.answers_for(points, cell / 2) & ~answered)
            answered[near] = _on_its_arches(bay, bay.projected(points[near]), cell)
    return answered


def _on_its_arches(bay: Bay, points: Floats, cell: float) -> Bools:
    """For (u, z) points. A leaning pier or a corbel under the springing counts with its arch."""
    places, found = shapely.points(points), np.zeros(len(points), bool)
    left, right = points[:, 0].min(initial=np.inf), points[:, 0].max(initial=-np.inf)
    for soffit in bay.section.soffits if len(points) else ():
        reach = max(SAME_VAULT * soffit.span, cell)
        if left - reach <= soffit.path[:, 0].max() and soffit.path[:, 0].min() <= right + reach:
            found |= shapely.dwithin(soffit.line, places, reach)
    if not found.all():
        found[~found] = shapely.dwithin(bay.section.outline.boundary, places[~found], cell)
    return found


class Account:
    """Of one structure. Each `omit` leaves out the cells that no earlier one has."""

    def __init__(self, structure: Structure) -> None:
        self.structure, self.cells = structure, structure.takedown
        self._entries = np.full(len(self.cells.weights), NONE)
        self._causes: list[tuple[Omission, str, Opening | None]] = []
        self._weightless: list[LeftOut] = []

    def omit(self, cells: Bools, omission: Omission, detail: str = "", opening: Opening | None = None) -> None:
        if (omission, detail, opening) not in self._causes:
            self._causes.append((omission, detail, opening))
        self._entries[cells & (self._entries == NONE)] = self._causes.index((omission, detail, opening))

    @property
    def is_omitted(self) -> Bools:
        return np.asarray(self._entries != NONE)

    def over(self, ledges: Ints) -> Bools:
        """The masonry that these ledges carry."""
        return np.asarray(self.cells.landings(np.isin(self.cells.ledges, ledges)) != NONE)

    def under(self, ledges: Ints) -> Bools:
        """The masonry that takes their thrust."""
        every, seeds = self.structure.ledges, np.zeros(len(self._entries), bool)
        for index in np.unique(every.courses[ledges]):
            own, cells = ledges[every.courses[ledges] == index], np.flatnonzero(self.cells.courses == index)
            depths = self.structure.stack.courses[index].thicknesses[every.stretches[own]]
            seeds[
                cells[
                    in_slices(every.ends[own], every.normals[own], 0 * depths, depths, self.cells.centres[cells, :2])[1]
                ]
            ] = True
        return self.cells.beneath(seeds)

    def in_sections(self, bays: Sequence[Bay]) -> Bools:
        found, grain = np.zeros(len(self._entries), bool), self.structure.grain
        for bay in bays:
            near = np.flatnonzero(bay.answers_for(self.cells.centres, 0.0) & ~found)
            found[near] = bay.in_line(self.cells.centres[near], grain.joint)
        return found

    def omit_vault(self, vault: Vault) -> None:
        self.omit(self.over(vault.ledges), Omission.UNSOLVED_VAULT)
        self.omit(self.under(vault.ledges), Omission.UNDER_VAULT)

    def omit_unsolved(
        self, solved: Sequence[Bay], declined: Mapping[Bay, str], settled: Sequence[Span], vaults: Sequence[Vault]
    ) -> None:
        """Leave out the arches and vaults that no section answers for, with what they carry and what they push."""
        structure, pushing = self.structure, []
        for span in structure.spans:
            if span.is_arched and span not in settled:
                unanswered = ~answered_ledges(structure, span, solved, vaults)
                sizes = structure.ledges.lengths[span.ledges]
                if sizes[unanswered].sum() > (1 - COMPLETE_SHARE) * sizes.sum() or self._is_long(span, unanswered):
                    why = next(
                        (why for bay, why in declined.items() if answered_ledges(structure, span, [bay]).any()), ""
                    )
                    self.omit(
                        self.over(span.ledges[unanswered]), Omission.DECLINED if why else Omission.UNCUT_VAULT, why
                    )
                    pushing.append(span.ledges[unanswered])
        if pushing:
            self.omit(self.under(np.concatenate(pushing)), Omission.UNDER_VAULT)
        for bay, why in declined.items():
            if bay.choice.plane is PlaneChoice.RETAINING:  # no other check knows of the earth
                self.omit(self.in_sections([bay]), Omission.DECLINED, why)
        self.omit(
            self.cells.landings((self.cells.passages == Passage.HANGS) & ~self.in_sections(solved)) != NONE,
            Omission.HANGING,
        )

    def _is_long(self, span: Span, unanswered: Bools) -> bool:
        """Whether the part that is not answered for could fall by itself, and is no ragged edge."""
        own = span.ledges[unanswered]
        ledges = self.structure.ledges
        return bool(ledges.lengths[own] @ ledges.projections[own] > span.width**2 / 4)

    def omit_unfounded(self, bays: Sequence[Bay]) -> None:
        """What stands on raised feet, unless the study vouches for a support there."""
        cells, doubtful = self.cells, self.structure.unfounded.copy()
        suspects = np.flatnonzero(doubtful | (cells.passages == Passage.HANGS))
        for is_given in (False, True) if len(suspects) else ():
            for bay in (bay for bay in bays if not bay.shells):
                feet = [s.path for s in bay.section.supports if s.is_given == is_given and s.kind is SupportKind.GROUND]
                own = suspects[bay.answers_for(cells.centres[suspects], 0.0)]
                reach = BRIDGED if is_given else self.structure.grain.cell
                places = shapely.points(bay.projected(cells.centres[own]))
                doubtful[own[shapely.dwithin(shapely.MultiLineString(feet), places, reach)]] = not is_given
        self.omit(cells.landings(doubtful) != NONE, Omission.UNFOUNDED)

    def omit_cantilevers(self) -> None:
        """A level check takes the course over a bed as one piece, which a long arm with little on it is not."""
        structure, cells, ledges = self.structure, self.cells, self.structure.ledges
        own = np.flatnonzero((cells.passages == Passage.OVERHANGS) & (cells.ledges != NONE) & (cells.weights > 0))
        curved = [span.ledges for span in structure.spans if span.kind is not SpanKind.FLAT]
        own = own[~np.isin(cells.ledges[own], np.concatenate([own[:0], *curved]))]
        reaches = length(cells.centres[own, :2] - ledges.middles[cells.ledges[own]])
        far = reaches > CORBEL * structure.grain.scale
        arms = [
            cells.ledges[cell]
            for cell, reach in zip(own[far], reaches[far], strict=True)
            if reach > structure.stack.depth_over(cells.centres[cell, :2], cells.courses[cell])
        ]
        self.omit(self.over(np.unique(arms).astype(np.int64)), Omission.CANTILEVER)

    def omit_what_pushes_back(self, bays: Sequence[Bay]) -> None:
        """The masonry beyond a half arch is not in the model, so it weighs nothing, but the section leans on it."""
        for bay in bays:
            for support in bay.section.supports:
                if support.kind is SupportKind.MIRROR and not support.is_given:
                    at = bay.section.plane.to_survey(support.path.mean(axis=0))
                    box = np.array([[*at, *[self.structure.grain.cell] * 3]])
                    self._weightless.append(
                        LeftOut(Omission.BEYOND_MODEL, 0.0, at, box, bay.section.plane.direction, ())
                    )

    def coverage(self) -> Coverage:
        found = [
            self._left_out(piece, *self._causes[cause])
            for cause in np.unique(self._entries[self._entries != NONE])
            for piece in self._pieces(np.flatnonzero((self._entries == cause) & (self.cells.weights > 0)))
        ]
        return Coverage(float(self.cells.weights.sum()), ()) + Coverage(0.0, (*found, *self._weightless))

    def _pieces(self, own: Ints) -> list[Ints]:
        """Cells that are near each other in plan."""
        if not len(own):
            return []
        size = 2 * self.structure.grain.cell
        places, place = np.unique(np.floor(self.cells.centres[own, :2] / size), axis=0, return_inverse=True)
        labels = groups(len(places), *KDTree(places).query_pairs(2.5, output_type="ndarray").T)[place.ravel()]
        weights = np.bincount(labels, self.cells.weights[own])
        crumb = min(weights.max(), DEFAULT_UNIT_WEIGHT * self.structure.grain.cell**3)
        # Crumbs go with the heaviest piece: each would be a finding with nothing to see.
        labels[weights[labels] < crumb] = weights.argmax()
        return [own[labels == label] for label in np.unique(labels)]

    def parts_over(self, bed: Ints) -> tuple[Part, ...]:
        """Those whose weight goes mostly through some cells."""
        return self._parts_of(np.flatnonzero(self.cells.landings(np.isin(np.arange(len(self._entries)), bed)) != NONE))

    def _parts_of(self, own: Ints) -> tuple[Part, ...]:
        cells, count = self.cells, len(self.structure.masonry) + 1
        inside, whole = (
            np.bincount(cells.parts[each] + 1, cells.weights[each], count)[1:] for each in (own, slice(None))
        )
        chosen = np.flatnonzero(inside > whole / 2) if np.any(inside > whole / 2) else [inside.argmax()]
        return tuple(self.structure.masonry[index] for index in chosen)

    def _left_out(self, own: Ints, omission: Omission, detail: str, opening: Opening | None) -> LeftOut:
        cells, structure = self.cells, self.structure
        weights, centres = cells.weights[own], cells.centres[own]
        at = centres[np.linalg.norm(centres - np.average(centres, axis=0, weights=weights), axis=1).argmin()]
        parts = self._parts_of(own)
        heights = np.array([course.high - course.low for course in structure.stack.courses])[cells.courses[own]]
        boxes = np.column_stack([centres, np.full((len(own), 2), structure.grain.cell), heights])
        volume = float(weights.sum()) / parts[0].unit_weight
        if omission is Omission.HANGING and volume < (ORNAMENT * structure.grain.scale) ** 3 * 2:
            omission = Omission.LOOSE
        return LeftOut(omission, float(weights.sum()), at, boxes, structure.directions[0], parts, detail, opening)
