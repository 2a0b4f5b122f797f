"""Trial cuts along a wing or round a dome, and how strong each looks."""

import itertools
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import ClassVar

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from sections.maths.geometry import UP, Floats, Obstacles, edges_of, polygons_of
from sections.maths.parallel import each_of
from sections.recognition.section import Section, on_lowest_ground
from sections.recognition.soffits import Soffit, SoffitKind
from sections.recognition.spans import Span
from sections.recognition.tolerances import ALIKE, SAME_VAULT
from sections.recognition.twins import is_drawn
from sections.recognition.wings import Wing

BEDS = np.array([0.02, 0.3, 0.6, 0.9])  # shares of a support's height at which its strength is sampled
NECK = 0.15  # of a support's least width at those heights: a bed that is narrower by more is sampled too


@dataclass(frozen=True, eq=False)
class Trial:
    """A cut at `place` that stands for the slab from `near` to `far`: metres along a wing, or round a dome's rim."""

    near: float
    far: float
    place: float
    section: Section | None
    is_crossed: bool = False
    twin: "Trial | None" = None  # whose section it borrows, with that one's plane and parts
    alike: ClassVar[float] = ALIKE

    @property
    def width(self) -> float:
        return self.far - self.near

    @cached_property
    def is_sound(self) -> bool:
        """Whether all that it cuts is carried within its plane."""
        section = self.section
        if section is None or section.hanging or section.detached or section.missing:
            return False
        widest = max((arch.span for arch in section.arches), default=np.inf)
        if any(arch.hangs and arch.span > SAME_VAULT * widest for arch in section.arches):
            return False
        # A flat span wider than the arches beside it is a vault cut along its length.
        return not any(
            each.kind is SoffitKind.LINTEL and each.span > max(2 * widest, 0.5 * section.height)
            for each in section.soffits
        )

    @property
    def arches(self) -> tuple[Soffit, ...]:
        return self.section.arches if self.section else ()

    @property
    def widest(self) -> Soffit:
        return max(self.arches, key=lambda arch: arch.span)

    @property
    def arched_span(self) -> float:
        return sum(arch.span for arch in self.arches)

    @property
    def area(self) -> float:
        return float(self.section.outline.area) if self.section else 0.0

    @property
    def springing(self) -> float:
        return float(self.widest.path[[0, -1], 1].min())

    def stoutness(self, level: float) -> float:
        """The masonry below a level. Spandrels must not count: the ring between them is the weaker cut."""
        if self.twin:
            return self.twin.stoutness(level)
        if level not in self._stoutnesses:
            self._stoutnesses[level] = self._area_below(level)
        return self._stoutnesses[level]

    @cached_property
    def _stoutnesses(self) -> dict[float, float]:
        return {}

    def _area_below(self, level: float) -> float:
        assert self.section is not None
        left, bottom, right, _ = self.section.outline.bounds
        feet = sum(float(np.ptp(support.path[:, 0])) for support in self.section.supports)
        below = self.section.outline & shapely.box(left, min(bottom, level) - 1, right, level)
        return float(below.area + 0.05 * self.section.height * feet + 1e-3 * self.area)

    @cached_property
    def rings(self) -> Floats:
        """The depth of masonry over each arch's crown."""
        assert self.section is not None
        crowns = np.array([arch.apex for arch in self.arches])
        boundary, skip = Obstacles(edges_of(self.section.outline)), 3 * self.section.tolerance
        return np.nan_to_num(boundary.cast(crowns, UP, self.section.height, skip)[0], posinf=self.section.height)

    @cached_property
    def strengths(self) -> Floats:
        """Rough measures, good only for ranking the cuts of one vault: its rings, and what each end can resist."""
        if self.twin:
            return self.twin.strengths
        arches = self.arches
        slenderness = self.rings / [arch.span for arch in arches]
        outer = [max(arches, key=lambda arch: side * arch.path[:, 0].mean()) for side in (-1, 1)]
        ends = [self._resistance(arch.apex, arch.path[end]) for arch, end in zip(outer, (0, -1), strict=True)]
        return np.array(
            [slenderness[arches.index(self.widest)], slenderness.mean(), self.stoutness(self.springing), *ends]
        )

    def _resistance(self, crown: Floats, springing: Floats) -> float:
        """The push at the crown that would overturn the masonry on one side, over the weight of its half arch."""
        assert self.section is not None
        outline, side = self.section.outline, 1 if springing[0] > crown[0] else -1
        _, bottom, _, top = outline.bounds
        far = outline.bounds[1 + side]
        load = (outline & shapely.box(crown[0], springing[1], springing[0], top)).area
        resisted, levels = [], bottom + BEDS * (springing[1] - bottom)
        neck, share = _neck(outline & shapely.box(crown[0], bottom, far, springing[1]), levels)
        is_necked = share < 1 - NECK
        for level in np.append(levels, neck) if is_necked else levels:
            part = outline & shapely.box(crown[0], level, far, top)
            bed = part & shapely.LineString([(crown[0], level), (far, level)])
            if not bed.is_empty and part.area:
                arm = side * (bed.bounds[1 + side] - part.centroid.x)
                resisted.append(part.area * arm / (crown[1] - level) / max(load, 1e-12))
        least = min(resisted, default=1.0)
        return least - (1 - share) * abs(least) if is_necked else least

    def is_same_vault(self, other: "Trial") -> bool:
        """Each shows the other's widest arch. Among equal spans, noise decides which that is."""
        return self._shows(other.widest) and other._shows(self.widest)

    def _shows(self, arch: Soffit) -> bool:
        return any(
            max(np.abs(own.apex - arch.apex).max(), abs(own.span - arch.span)) < SAME_VAULT * max(own.span, arch.span)
            for own in self.arches
        )

    def is_no_weaker_than(self, other: "Trial") -> bool:
        return bool(np.all(self.strengths >= other.strengths - self.alike * np.abs(other.strengths)))

    def is_like(self, other: "Trial") -> bool:
        return self.is_no_weaker_than(other) and other.is_no_weaker_than(self)


@dataclass(frozen=True, eq=False)
class Lune(Trial):
    """A dome's hoops even out its facets, ribs and joints, so its cuts differ only by bulk and by their supports."""

    shell: Span | None = None
    alike: ClassVar[float] = 4 * ALIKE

    @property
    def springing(self) -> float:
        assert self.shell is not None
        return self.shell.springing

    @cached_property
    def strengths(self) -> Floats:
        assert self.section is not None
        assert self.shell is not None
        crown, springing = np.array([0, self.shell.crown]), np.array([self.shell.width / 2, self.springing])
        bulk = (self.section.outline & shapely.box(0, *springing[::-1], self.section.outline.bounds[3])).area
        stands_high = self.springing - self.section.outline.bounds[1] > SAME_VAULT * self.shell.width / 2
        return np.array([bulk, self.area, self._resistance(crown, springing) if stands_high else 1.0])

    def is_same_vault(self, other: Trial) -> bool:
        return True


def _neck(support: BaseGeometry, sampled: Floats) -> tuple[float, float]:
    """The level of the bed that is narrowest beside those over it, under it and at some levels, and its share."""
    (u0, z0), (u1, z1) = edges_of(support).transpose(1, 2, 0)
    steps = np.unique(z0)
    levels = np.append(sampled, (steps[:-1] + steps[1:]) / 2)[:, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        crossings = np.sign(z1 - z0) * (u0 + (levels - z0) / (z1 - z0) * (u1 - u0))
    usual, widths = np.split(np.where((z0 <= levels) != (z1 <= levels), crossings, 0.0).sum(axis=1), [len(sampled)])
    if usual.min() <= 0:
        return float(sampled[0]), 1.0
    beside = np.minimum(np.maximum.accumulate(widths), np.maximum.accumulate(widths[::-1])[::-1]).clip(
        1e-9, usual.min()
    )
    shares = np.where(widths > 0, widths / beside, 1.0)
    return float(levels[len(sampled) + shares.argmin(), 0]), float(shares.min())


def trials_along(wing: Wing) -> list[Trial]:
    """Close enough together to hit every pier, and through the middle of each that stands free."""
    slicer, grain, (near, far) = wing.slicer, wing.structure.grain, wing.extent
    places = slicer.plane.to_frame(
        np.pad(shapely.get_coordinates([span.plan for span in wing.spans]), ((0, 0), (0, 1)))
    )
    window = float(places[:, 0].min() - wing.reach), float(places[:, 0].max() + wing.reach)
    limits = slicer.slabs(near, far, max(8, int((far - near) / grain.cell)), window)
    piers = slicer.plane.to_frame(free_piers(wing))
    piers = piers[(piers[:, 0] > window[0]) & (piers[:, 0] < window[1]), 1]
    slabs = [(low, high, through(low, high, piers)) for low, high in itertools.pairwise(limits.tolist())]
    kinds = [wing.fingerprint_at(place) if is_drawn(slicer) else place for _, _, place in slabs]
    firsts = dict(reversed(list(zip(kinds, slabs, strict=True))))
    cut = dict(zip(firsts, each_of(lambda slab: trial_at(wing, *slab), list(firsts.values())), strict=True))
    ground = cache(lambda trial: trial.section and on_lowest_ground(trial.section, slicer, trial.place))
    return [
        cut[kind] if firsts[kind] is slab else _again(wing, cut[kind], ground(cut[kind]), *slab)
        for kind, slab in zip(kinds, slabs, strict=True)
    ]


def _again(wing: Wing, twin: Trial, ground: list[bool] | None, near: float, far: float, place: float) -> Trial:
    """A cut that meets the same masonry as an earlier one. Only the ground about it may differ."""
    if twin.section is None:
        return Trial(near, far, place, None)
    if on_lowest_ground(twin.section, wing.slicer, place) != ground:
        return trial_at(wing, near, far, place)
    return Trial(near, far, place, twin.section, twin.is_crossed, twin)


def own_section(wing: Wing, trial: Trial) -> Section | None:
    """On the trial's own plane, and of its own parts."""
    return trial_at(wing, trial.near, trial.far, trial.place).section if trial.twin else trial.section


def trial_at(wing: Wing, near: float, far: float, place: float) -> Trial:
    section = wing.cut(wing.slicer, place)
    if section is not None and not wing.shows_its_own(section):
        section = replace(section, soffits=tuple(each for each in section.soffits if not each.is_arched))
    return Trial(near, far, place, section, section is not None and wing.is_crossed(section))


def through(near: float, far: float, piers: Floats) -> float:
    """The middle of a slab, or of a pier in it."""
    inside = piers[(piers > near + 0.01 * (far - near)) & (piers < far - 0.01 * (far - near))]
    return float(inside[np.abs(inside - (near + far) / 2).argmin()]) if len(inside) else (near + far) / 2


def free_piers(wing: Wing, breadth: float = 0.0) -> Floats:
    """(n, 3): the middles of the compact bodies halfway up to the springing, and of those under a breadth."""
    stack = wing.structure.stack
    level = (stack.courses[0].low + min(span.springing for span in wing.spans)) / 2
    bodies = np.array(polygons_of(stack.courses[int(stack.index_at(np.array(level)))].shape), dtype=object)
    hulls = shapely.convex_hull(bodies)
    is_narrow = 2 * shapely.area(hulls) < breadth * shapely.length(hulls)
    compact = bodies[is_narrow | (shapely.minimum_bounding_radius(bodies) < 2 * wing.structure.grain.cell)]
    return np.pad(shapely.get_coordinates(shapely.centroid(compact)), ((0, 0), (0, 1)))
