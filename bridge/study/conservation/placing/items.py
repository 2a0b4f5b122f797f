"""Put a study's loads, ties, props and weak zones on the sections, and say why an entry found none."""

from collections.abc import Collection, Sequence

import numpy as np

from bridge.study.conservation.entries import (
    BarEntry,
    LineEntry,
    LoadEntry,
    WeakZoneEntry,
)
from bridge.study.conservation.fittings import TABLES, Fittings, Item, fitted, fittings_of
from bridge.study.conservation.placing.bars import BarPlacer
from bridge.study.conservation.placing.loads import LoadPlacer
from bridge.study.figures import shown
from bridge.study.places import Unplaced
from bridge.study.units import KPA_PER_MPA
from sections.cases.case import Case
from sections.conservation.site import Site
from sections.model import Part, Role


def fit(cases: Sequence[Case], items: Sequence[Item], left_out: Collection[Part] = ()) -> list[Case]:
    """The cases with the items and the model's own ties, but for those `left_out`."""
    sites, fittings = [Site(case) for case in cases], [Fittings() for _ in cases]
    load_placer, bar_placer = LoadPlacer(sites, fittings), BarPlacer(sites, fittings)
    for item in sorted(items, key=lambda item: TABLES.index(item.table)):
        match entry := item.entry:
            case BarEntry():
                bar_placer.add(item, entry)
            case WeakZoneEntry():
                for site, own in zip(sites, fittings, strict=True):
                    _weaken(site, own, item, entry)
            case _:
                load_placer.add(item)
    for part in dict.fromkeys(part for case in cases for part in case.bay.slicer.model.having(Role.TIE)):
        if part not in left_out and len(part.faces):
            bar_placer.add_model_tie(part)
    return [fitted(case, own) for case, own in zip(cases, fittings, strict=True)]


def _weaken(site: Site, fittings: Fittings, item: Item, entry: WeakZoneEntry) -> None:
    bay = site.case.bay
    centre = np.array([entry.at], dtype=float)
    (u, z), apart = bay.projected(centre)[0], abs(bay.sweep.beyond(centre)[0])
    if apart >= entry.radius_m:
        return
    radius = float(np.sqrt(entry.radius_m**2 - apart**2))
    contacts = np.concatenate([site.contacts_within(np.array([place, z]), radius) for place in bay.sweep.images(u)])
    if len(contacts):
        fittings.zones.append((item.name, contacts, entry.compressive_strength_MPa * KPA_PER_MPA))
        fittings.labels.add(item.label)
        fittings.notes.append(
            f"The joints that {item.label} reaches crush at {entry.compressive_strength_MPa:g} MPa, "
            f"over {'the stones that it touches' if bay.section.joint_gap else 'their whole depth and breadth'}."
        )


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
