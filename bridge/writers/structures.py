"""The parts that a building was read as, for `intrados inspect`."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table

from bridge.writers import domes, wording
from bridge.writers.results_json import Document
from sections.model import Role
from sections.prose import counted
from sections.recognition.bays import Bay
from sections.recognition.planning import Plan
from sections.recognition.spans import Span, SpanKind
from sections.recognition.structure import Structure

STRUCTURES_SHOWN, WINGS_SHOWN, SPANS_SHOWN = 8, 12, 6


def section_ids(count: int) -> list[str]:
    """As `analyse` numbers them."""
    return [f"S{number:0{max(2, len(str(count)))}d}" for number in range(1, count + 1)]


def structure_entries(plan: Plan) -> list[Document]:
    names = dict(zip(plan.bays, section_ids(len(plan.bays)), strict=True))
    return [
        _structure(each, {bay: name for bay, name in names.items() if bay.structure is each})
        for each in plan.structures
    ]


def _structure(structure: Structure, names: dict[Bay, str]) -> Document:
    masonry, spans = structure.model.vertices(Role.MASONRY), structure.spans if structure.has_solids else []
    wings: dict[Hashable, list[Bay]] = defaultdict(list)
    for bay in names:
        wings[_wing_of(bay)].append(bay)
    return {
        "bounds_m": [masonry.min(axis=0), masonry.max(axis=0)],
        "masonry_kN": structure.takedown.weights.sum() if structure.has_solids else 0.0,
        "wings": [_wing(bays) | {"sections": [names[bay] for bay in bays]} for bays in wings.values()],
        "spans": [_span(span) for span in sorted(spans, key=lambda span: -span.width) if span.is_arched],
        "flat_spans": sum(span.kind is SpanKind.FLAT for span in spans),
        "overhangs": sum(span.kind is SpanKind.OVERHANG for span in spans),
    }


def _wing_of(bay: Bay) -> Hashable:
    """Equal for the sections of one wing or dome."""
    if bay.dome:
        return bay.dome.axis, bay.dome.radius
    return (bay.section.plane.direction, *np.round(np.add(bay.wing, bay.offset), 3)) if bay.wing else bay


def _wing(bays: Sequence[Bay]) -> Document:
    bay, spans = bays[0], [arch.span for each in bays for arch in each.section.arches]
    if round_wing := domes.wing_entry(bays):
        return round_wing
    near, far = bay.wing or bay.strip
    middle = bay.section.plane.to_survey(np.reshape(bay.section.outline.bounds, (2, 2)).mean(axis=0), (near + far) / 2)
    return {
        "kind": "vault" if spans else "walls",
        "at": middle[:2].round(3),
        "span_m": max(spans, default=None),
        "length_m": far - near,
    }


def _span(span: Span) -> Document:
    return {
        "kind": span.kind,
        "span_m": round(span.width, 3),
        "springing_m": round(span.springing, 3),
        "crown": span.middle.round(3),
        "direction": None if span.kind is SpanKind.DOME else [*span.direction, 0.0],
    }


def print_structures(structures: Sequence[Document], console: Console) -> None:
    heaviest = sorted(enumerate(structures, 1), key=lambda pair: -pair[1]["masonry_kN"])
    for number, structure in heaviest[:STRUCTURES_SHOWN]:
        size = " by ".join(f"{high - low:.1f}" for low, high in zip(*structure["bounds_m"], strict=True))
        console.print(f"Structure {number}: {size} m, {wording.number(structure['masonry_kN'])} kN", style="bold")
        console.print(_spans_text(structure) + " It gets no section.\n" * (not structure["wings"]))
        table = Table("Part", "At (x, y)", "Span (m)", "Extent", "Sections", box=box.SIMPLE_HEAD)
        for wing in structure["wings"][:WINGS_SHOWN]:
            extent = f"{wing['angle_deg']:.0f} degrees" if wing["kind"] == "dome" else f"{wing['length_m']:.2f} m long"
            at, span = "{:z.1f}, {:z.1f}".format(*wing["at"]), f"{wing['span_m']:.2f}" if wing["span_m"] else "none"
            table.add_row(wing["kind"], at, span, extent, wording.listed(wing["sections"]))
        if structure["wings"]:
            console.print(table)
        if (more := len(structure["wings"]) - WINGS_SHOWN) > 0:
            console.print(f"--json has {counted(more, 'more part')}.")
    if (more := len(structures) - STRUCTURES_SHOWN) > 0:
        console.print(f"--json has {counted(more, 'lighter structure')}.")


def _spans_text(structure: Document) -> str:
    """As “1 dome of 8.0 m, 3 arches of 4.0 m, 2 flat spans”."""
    alike = list(Counter((span["kind"], f"{span['span_m']:.1f}") for span in structure["spans"]).items())
    words = [f"{counted(count, kind)} of {width} m" for (kind, width), count in alike[:SPANS_SHOWN]]
    if narrower := sum(count for _, count in alike[SPANS_SHOWN:]):
        words.append(f"{narrower} narrower")
    return f"Spans: {', '.join([*words, counted(structure['flat_spans'], 'flat span')])}."
