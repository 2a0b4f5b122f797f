"""Put a study's loads, ties, props and weak zones on the sections that carry them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, fields, replace

import numpy as np

from bridge.features.masonry import KPA_PER_MPA
from bridge.features.questions.places import (
    ON_BOUNDARY,
    PARALLEL,
    Unplaced,
    framed,
    in_one_bay,
    is_parallel,
    name_of,
    outside_strip,
    shown,
)
from bridge.study.conservation import (
    BarEntry,
    FillLoadEntry,
    LineEntry,
    LineLoadEntry,
    LoadEntry,
    Loading,
    NamedEntry,
    RoofEntry,
    WeakZoneEntry,
    WindEntry,
)
from sections.case import Case
from sections.conservation import loads
from sections.conservation.bars import Bar, anchored, assumed_capacity, axis_of
from sections.conservation.loads import Forces, Load
from sections.conservation.site import Site
from sections.findings import Mark, MarkKind
from sections.geometry import Floats, Ints, length
from sections.members.weights import Takeoff
from sections.model import Part, Role

# Fill comes first, because other loads may stand on it.
TABLES = ("fill_load", "load", "line_load", "roof", "wind", "tie", "prop", "weak_zone")


@dataclass(frozen=True, eq=False)
class Item:
    """An entry, with where it stands in the study file."""

    label: str
    table: str
    entry: NamedEntry

    @property
    def name(self) -> str:
        return name_of(self.entry.name, self.label)


@dataclass(eq=False)
class Fittings:
    """What one section takes. Only `fit` adds to it."""

    loads: list[Load] = field(default_factory=list)
    bars: list[tuple[str, Bar]] = field(default_factory=list)  # each with the name that the user knows it by
    zones: list[tuple[str, Ints, float]] = field(default_factory=list)  # name, joints, and strength in kPa
    labels: set[str] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedTakeoff(Takeoff):
    """A takeoff that knows what the study added. It rides with the case, whatever kind of case that is."""

    bare: Case  # before the fittings
    fittings: Fittings


def items_of(loading: Loading, prefix: str = "") -> list[Item]:
    return [
        Item(f"[[{prefix}{table}]] {number}", table, entry)
        for table in TABLES
        for number, entry in enumerate(getattr(loading, table, ()), 1)
    ]


def fittings_of(case: Case | None) -> Fittings:
    return case.takeoff.fittings if case and isinstance(case.takeoff, FittedTakeoff) else Fittings()


def unfitted(case: Case) -> Case:
    return case.takeoff.bare if isinstance(case.takeoff, FittedTakeoff) else case


def fit(cases: Sequence[Case], items: Sequence[Item], left_out: Collection[Part] = ()) -> list[Case]:
    """The cases with the items and the model's own ties, but for those `left_out`."""
    fitter = _Fitter(cases)
    for item in sorted(items, key=lambda item: TABLES.index(item.table)):
        fitter.add(item)
    ties = dict.fromkeys(part for case in cases for part in case.bay.slicer.model.having(Role.TIE))
    for part in ties:
        if part not in left_out and len(part.faces):
            fitter.add_model_tie(part)
    return [_fitted(case, fittings) for case, fittings in zip(cases, fitter.fittings, strict=True)]


def unplaced(items: Sequence[Item], cases: Sequence[Case | None]) -> list[Unplaced]:
    placed = {label for case in cases for label in fittings_of(case).labels}
    return [_why_not(item) for item in items if item.label not in placed]


def _why_not(item: Item) -> Unplaced:
    entry = item.entry
    label = f"{item.label} (“{entry.name}”)" if entry.name else item.label
    if isinstance(entry, LoadEntry | WeakZoneEntry):
        along = ", or acts only across the sections" if isinstance(entry, LoadEntry) else ""
        fault = f"at = {shown(entry.at)} touches no masonry in any section{along}. Move it onto the masonry."
        return Unplaced(label, (entry.at,), fault)
    if not isinstance(entry, LineEntry):
        return Unplaced(
            label, (), "it meets no section. Give a direction along a section's plane, and a level below its top."
        )
    need = {
        "tie": "Put both ends in masonry, in the plane of one section; add a --plane along it if need be.",
        "prop": "Put at least one end on masonry, and run it in the plane of one section.",
        "roof": "Put both points on the heads of the walls, facing each other across the span.",
        "fill_load": "Draw its surface across the span, above the masonry that it lies on.",
    }.get(item.table, "Move it onto the masonry, and let it act in the plane of a section.")
    fault = f"the line from {shown(entry.start)} to {shown(entry.end)} touches no masonry that can take it. {need}"
    return Unplaced(label, (entry.start, entry.end), fault)


def _fitted(case: Case, fittings: Fittings) -> Case:
    if not (fittings.labels or fittings.bars or fittings.warnings):
        return case
    loaded = loads.carrying(case, fittings.loads) if fittings.loads else case
    loaded = loaded.loaded(tuple(bar.action for _, bar in fittings.bars), tuple(dict.fromkeys(fittings.notes)))
    if fittings.zones:
        strength = np.array(np.broadcast_to(case.material.strength, len(case.assembly.joints)), dtype=float)
        for _, joints, weak in fittings.zones:
            strength[joints] = np.minimum(strength[joints], weak)
        loaded = replace(loaded, material=replace(case.material, strength=strength))
    weighed = {each.name: getattr(loaded.takeoff, each.name) for each in fields(Takeoff)}
    return replace(loaded, takeoff=FittedTakeoff(**weighed, bare=case, fittings=fittings))


class _Fitter:
    def __init__(self, cases: Sequence[Case]) -> None:
        self.sites = [Site(case) for case in cases]
        self.bays = [case.bay for case in cases]
        self.fittings = [Fittings() for _ in cases]
        self.planar = [index for index, bay in enumerate(self.bays) if not bay.dome]

    def add(self, item: Item) -> None:
        match entry := item.entry:
            case LoadEntry():
                self._point_load(item, entry)
            case LineLoadEntry():
                self._line_load(item, entry)
            case RoofEntry():
                self._roof(item, entry)
            case FillLoadEntry():
                self._fill(item, entry)
            case WindEntry():
                self._wind(item, entry)
            case BarEntry():
                self._bar(item, entry)
            case WeakZoneEntry():
                self._weak_zone(item, entry)

    def _take(self, index: int, item: Item, forces: Forces, live: bool, note: str = "", *more: Mark) -> None:
        fittings = self.fittings[index]
        marks = more or loads.arrows(self.sites[index].case, forces, item.name)
        fittings.loads.append(Load(item.name, forces, live, marks))
        fittings.labels.add(item.label)
        fittings.notes += filter(None, [note])
        fittings.notes.append(
            "Live loads act in full in the geometric factor and the thrusts, and have no mass in an earthquake."
            if live
            else "The weight of a dead load shakes with the masonry that carries it."
        )
        if forces.total[1] > 0 and item.table != "wind":
            fittings.warnings.append(f"{item.label} acts upward. If it is a weight, make its z part negative.")

    def _in_plane(self, index: int, item: Item, force: Sequence[float]) -> Floats | None:
        """The part of a force that a section can take, with a warning about the rest."""
        plane = self.bays[index].section.plane
        along, across = np.dot(force[:2], plane.direction), abs(float(np.dot(force[:2], plane.normal)))
        share = across / float(np.linalg.norm(force))
        if share > 0.999:
            return None
        if share > 0.02:
            self.fittings[index].warnings.append(
                f"{item.label} has a part across this plane ({share:.0%} of its size) that is not assessed here."
            )
        return np.array([along, force[2]])

    def _point_load(self, item: Item, entry: LoadEntry) -> None:
        def find(index: int) -> Forces | None:
            site, (u, offset, z) = self.sites[index], framed(self.bays[index], entry.at)[0]
            if not self.bays[index].dome:
                return loads.at_points(site, np.array([[u, z]]), np.zeros((1, 2)), offset)
            on_axis = np.hypot(u, offset) <= site.reach and not any(entry.force_kN[:2])
            return loads.on_crown(site, z) if on_axis else None

        for index, seats in in_one_bay(self.bays, entry.at, find).items():
            if (vector := self._in_plane(index, item, entry.force_kN)) is not None:
                count = len(seats.blocks)
                note = "A point load is taken by the whole width of the section's strip."
                self._take(index, item, replace(seats, vectors=np.tile(vector / count, (count, 1))), entry.live, note)

    def _line_load(self, item: Item, entry: LineLoadEntry) -> None:
        def find(index: int) -> Forces | None:
            """Its forces hold only each piece's share of the line."""
            bay = self.bays[index]
            start, end = framed(bay, entry.start, entry.end)
            first, last = 0.0, 1.0
            if abs(end[1] - start[1]) > ON_BOUNDARY:
                first, last = np.clip(np.sort((np.array(bay.strip) - start[1]) / (end[1] - start[1])), 0, 1)
            if bay.dome or last - first < 1e-6:
                return None
            start, end = start + first * (end - start), start + last * (end - start)
            return loads.along_line(
                self.sites[index], start[::2], end[::2], np.full(2, last - first), (start[1] + end[1]) / 2
            )

        level = {
            i for i, bay in enumerate(self.bays) if np.ptp(framed(bay, entry.start, entry.end)[:, 1]) <= ON_BOUNDARY
        }
        found = in_one_bay(self.bays, entry.start, lambda index: find(index) if index in level else None)
        found |= {index: shares for index in self.planar if index not in level and (shares := find(index))}
        size, taken = float(np.linalg.norm(np.subtract(entry.end, entry.start))), {}
        for index, shares in found.items():
            if (vector := self._in_plane(index, item, entry.force_kN_m)) is not None:
                note = "A line load counts by its length in the strip, and bears straight down where it stands clear."
                self._take(index, item, replace(shares, vectors=shares.vectors * vector * size), entry.live, note)
                taken[index] = float(shares.total[0])
        carried = [sum(taken[j] for j in taken if is_parallel(self.bays[i], self.bays[j])) for i in taken]
        if taken and max(carried) < 0.995:
            self.fittings[min(taken)].warnings.append(
                f"{(1 - max(carried)) * size:.2f} m of {item.label}, which is {size:.2f} m long, lies outside every "
                "section's strip or has no masonry beneath it, and is not counted."
            )

    def _across(self, entry: RoofEntry | FillLoadEntry) -> list[tuple[int, Floats, float]]:
        """The sections that a line across the span stands for: each with the line's (2, 2) ends and a width."""
        crossed = []
        for index in self.planar:
            bay = self.bays[index]
            ends, reach = framed(bay, entry.start, entry.end), (entry.length_m or np.inf) / 2
            width = min(bay.strip[1], ends[:, 1].mean() + reach) - max(bay.strip[0], ends[:, 1].mean() - reach)
            if width > ON_BOUNDARY and np.ptp(ends[:, 0]) > PARALLEL * length(ends[1, :2] - ends[0, :2]):
                crossed.append((index, ends[:, ::2], float(width)))
        return crossed

    def _roof(self, item: Item, entry: RoofEntry) -> None:
        acts = "pushes on its bearings, as rafters with no tie beam do" if entry.rise_m else "neither ties nor pushes"
        missed = []
        for index, ends, width in self._across(entry):
            reactions = loads.roof_reactions(ends, entry.load_kN_m2 * width, entry.rise_m)
            if forces := loads.at_points(self.sites[index], ends, reactions):
                self._take(index, item, forces, entry.live, f"The roof of {item.label} {acts}.")
            else:
                missed.append(index)
        for index in missed:
            self.fittings[index].warnings.append(
                f"{item.label} is not applied here: a bearing has no masonry under it."
            )

    def _fill(self, item: Item, entry: FillLoadEntry) -> None:
        for index, ends, width in self._across(entry):
            site = self.sites[index]
            if filled := loads.fill_under(site, ends[0], ends[1], entry.unit_weight_kN_m3 * width):
                note = (
                    f"The fill of {item.label} weighs on the masonry beneath it. It neither pushes nor spreads loads."
                )
                self._take(index, item, filled[0], False, note, Mark(MarkKind.SOIL, ends, item.name))
                self.sites[index] = Site(site.case, site.cover | filled[1])

    def _wind(self, item: Item, entry: WindEntry) -> None:
        for index, bay in enumerate(self.bays):
            share = float(np.dot(entry.direction[:2], bay.section.plane.direction) / np.linalg.norm(entry.direction))
            if bay.dome:
                self.fittings[index].warnings.append(f"{item.label} is not applied: lunes cannot carry the wind.")
            elif abs(share) > 0.02:
                pressure, suction = (share * bay.width * each for each in (entry.pressure_kN_m2, entry.suction_kN_m2))
                if forces := loads.wind_on(self.sites[index], pressure, suction, entry.sheltered_below_m):
                    note = "Wind acts level, on the whole width of the strip, and on the masonry but not on a roof."
                    self._take(index, item, forces, entry.live, note)

    def _anchored(self, name: str, kind: MarkKind, line: Floats, capacity: float) -> dict[int, Bar]:
        def find(index: int) -> Bar | None:
            bay = self.bays[index]
            return None if bay.dome else anchored(self.sites[index], name, kind, framed(bay, *line), capacity)

        return in_one_bay(self.bays, line.mean(axis=0).tolist(), find)

    def _bar(self, item: Item, entry: BarEntry) -> None:
        kind, line = MarkKind(item.table), np.array([entry.start, entry.end])
        for index, bar in self._anchored(item.label, kind, line, entry.capacity_kN).items():
            self._hold(index, item.name, bar)
            self.fittings[index].labels.add(item.label)
            if len(bar.forces) == 1:
                beyond = "the building's mirror image" if kind is MarkKind.TIE else "something that does not yield"
                self.fittings[index].notes.append(
                    f"One end of {item.label} is clear of the masonry, and is taken to be held by {beyond}."
                )

    def _hold(self, index: int, name: str, bar: Bar) -> None:
        self.fittings[index].bars.append((name, bar))
        self.fittings[index].notes.append(
            f"A {bar.kind} is taken to be tight, and to give any force up to its capacity."
        )

    def add_model_tie(self, part: Part) -> None:
        line = axis_of(part)
        capacity, why = assumed_capacity(part)
        count = sum(len(fittings.bars) for fittings in self.fittings)
        found = self._anchored(f"tie {count} of the model", MarkKind.TIE, line, capacity)
        for index, bar in found.items():
            fittings, reach = self.fittings[index], self.sites[index].reach
            stated = [
                framed_ends
                for _, other in fittings.bars
                if not other.part
                for framed_ends in (other.ends, other.ends[::-1])
            ]
            near = 0.15 * length(bar.ends[1] - bar.ends[0])
            if any(np.all(np.abs(ends - bar.ends) <= [max(near, reach), reach]) for ends in stated):
                fittings.notes.append(f"The model's tie “{part.name}” is replaced by the study's in the same place.")
                continue
            self._hold(index, part.name, replace(bar, part=part))
            fittings.notes.append(
                f"The model's tie “{part.name}” is taken to be sound and anchored, and to carry {capacity:.1f} kN "
                f"({why}). A [[tie]] in the same place overrules that."
            )
        for index in self.planar if not found else ():
            ends = framed(self.bays[index], *line)
            if not outside_strip(self.bays[index], line.mean(axis=0).tolist()) and np.ptp(ends[:, 0]) > 2 * np.ptp(
                ends[:, 1]
            ):
                self.fittings[index].warnings.append(
                    f"The model's tie “{part.name}” is not counted: it does not reach masonry at both ends."
                )

    def _weak_zone(self, item: Item, entry: WeakZoneEntry) -> None:
        for index, bay in enumerate(self.bays):
            u, offset, z = framed(bay, entry.at)[0]
            apart = 0.0 if bay.dome else outside_strip(bay, entry.at)
            if apart >= entry.radius_m:
                continue
            # In a dome it weakens the whole ring, since all lunes are alike.
            places = [side * np.hypot(u, offset) for side in (-1, 1)] if bay.dome else [u]
            radius = float(np.sqrt(entry.radius_m**2 - apart**2))
            joints = np.concatenate([self.sites[index].joints_within(np.array([place, z]), radius) for place in places])
            if len(joints):
                fittings = self.fittings[index]
                fittings.zones.append((item.name, joints, entry.compressive_strength_MPa * KPA_PER_MPA))
                fittings.labels.add(item.label)
                fittings.notes.append(
                    f"The joints that {item.label} reaches crush at {entry.compressive_strength_MPa:g} MPa, "
                    "over their whole depth and breadth."
                )
