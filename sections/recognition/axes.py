"""Find the separate structures of a model, and the directions that each is built along."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from sections.maths.geometry import Floats, Ints, Point
from sections.maths.graphs import groups
from sections.model import Model, Part, Role
from sections.recognition.tolerances import ALIKE, APART, HIGHEST_STEP, MOST, Grain

SAMPLED_FACES = 300_000
BOX = 12  # faces: no more make one piece


@dataclass(frozen=True, eq=False)
class Facets:
    """The faces of the masonry, or an even sample of them."""

    centres: Floats  # (m, 3)
    normals: Floats  # (m, 3), of unit length; a survey's may point either way
    areas: Floats  # (m,)


def facets_of(model: Model) -> Facets:
    parts = model.having(Role.MASONRY)
    stride = 1 + sum(len(part.faces) for part in parts) // SAMPLED_FACES
    corners = np.concatenate([part.vertices[part.faces[::stride]] for part in parts])
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    doubled = np.linalg.norm(normals, axis=1)
    real = doubled > 0
    return Facets(corners[real].mean(axis=1), normals[real] / doubled[real, None], doubled[real] / 2)


def structures_of(model: Model) -> list[Model]:
    """The groups of masonry that stand apart in plan, largest first, each with what lies on or round it."""
    masonry = model.having(Role.MASONRY)
    shells = [(part, faces) for part in masonry for faces in _shells(part, model)]
    if len(shells) == 1:
        return [model]
    footprints = np.array([_hull(part.vertices[part.faces[faces].ravel()]) for part, faces in shells])
    apart, tree = APART * Grain.of(model).scale, shapely.STRtree(footprints)
    # Walls that the user keeps in one object may face each other across a room.
    numbers = {part: number for number, part in enumerate(masonry)}
    objects = np.array([numbers[part] for part, _ in shells])
    heights = np.array([np.ptp(part.vertices[part.faces[faces], 2]) for part, faces in shells])
    reaches = np.where(np.bincount(objects)[objects] > 1, np.maximum(2 * heights, apart), apart)
    # The stones of a wall lie over one another, so few of them have a plan of their own.
    kinds = [shapely.to_wkb(footprints), reaches, np.where(reaches > apart, objects, -1)]
    alike = np.column_stack([np.unique(each, return_inverse=True)[1] for each in kinds])
    _, firsts, alike = np.unique(alike, axis=0, return_index=True, return_inverse=True)
    first, second = firsts[shapely.STRtree(footprints[firsts]).query(footprints[firsts], "dwithin", reaches[firsts])]
    near = (objects[first] == objects[second]) | shapely.dwithin(footprints[first], footprints[second], apart)
    links = [np.array([first[near], second[near]]), np.array([np.arange(len(shells)), firsts[alike.ravel()]])]
    # A roof or an upper floor is shared between what carries it.
    lowest = min(part.vertices[:, 2].min() for part in masonry) + HIGHEST_STEP
    for part in model.having(Role.LOAD):
        if len(part.vertices) and part.vertices[:, 2].min() > lowest:
            under = tree.query(_hull(part.vertices), "dwithin", apart / 2)
            links.append(np.array([under[:-1], under[1:]]))
    labels = groups(len(shells), *np.concatenate(links, axis=1))
    if labels.max() == 0:
        return [model]
    sites = [shapely.geometrycollections(footprints[labels == k]).convex_hull for k in range(labels.max() + 1)]
    others = [(part, _hull(part.vertices)) for part in model.parts if part.role not in (Role.MASONRY, Role.IGNORED)]
    structures = []
    for label, site in sorted(enumerate(sites), key=lambda each: -each[1].area):
        own: dict[Part, list[Ints]] = {}
        for index in np.flatnonzero(labels == label):
            own.setdefault(shells[index][0], []).append(shells[index][1])
        parts = [_with_faces(part, np.concatenate(faces)) for part, faces in own.items()]
        parts += [part for part, footprint in others if shapely.dwithin(site, footprint, apart / 2)]
        structures.append(replace(model, parts=tuple(parts)))
    return structures


def building_directions(facets: Facets) -> list[Point]:
    """The two main axes, then any other direction in which much of the soffit area is curved."""
    bearing = np.arctan2(facets.normals[:, 1], facets.normals[:, 0])
    sideways = np.hypot(facets.normals[:, 0], facets.normals[:, 1])
    weights = facets.areas * sideways
    main = _commonest(bearing, weights, np.pi / 2)
    angles = [main, main + np.pi / 2]
    sloping = facets.areas * ((sideways > 0.2) & (sideways < 0.95))
    for _ in range(4):
        apart = np.min([np.abs(_wrapped(bearing - angle, np.pi)) for angle in angles], axis=0) > np.radians(12)
        angle = _commonest(bearing, sloping * apart, np.pi)
        if (sloping * apart)[np.abs(_wrapped(bearing - angle, np.pi)) < np.radians(2)].sum() <= 0.12 * sloping.sum():
            break
        angles.append(angle)
    return [line_direction(angle) for angle in angles]


def spanning_direction(facets: Facets, axes: Sequence[Point]) -> Point | None:
    """The one of two axes in which most of the sloping faces slope, if they are many and there is such a one."""
    sloping = facets.areas * (np.abs(facets.normals[:, 2]) > 0.3) * (np.abs(facets.normals[:, 2]) < 0.95)
    areas = sloping @ (facets.normals[:, :2] @ np.transpose(axes)) ** 2
    is_clear = areas.max() > MOST * areas.sum() and sloping.sum() > ALIKE * facets.areas.sum()
    return axes[int(areas.argmax())] if is_clear else None


def _shells(part: Part, model: Model) -> list[Ints]:
    """A mesh's object may hold several buildings."""
    is_whole = part.element_id or part.cloud or model.scatter_m or not BOX < len(part.faces) <= SAMPLED_FACES
    return [np.arange(len(part.faces))] if is_whole else shells_of(part)


def shells_of(part: Part) -> list[Ints]:
    """The faces of each connected piece."""
    _, corner = np.unique(part.vertices, axis=0, return_inverse=True)
    corners = corner.ravel()[part.faces]
    labels = groups(len(part.vertices), corners[:, :2].ravel(), corners[:, 1:].ravel())[corners[:, 0]]
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)


def _with_faces(part: Part, faces: Ints) -> Part:
    if len(faces) == len(part.faces):
        return part
    used, corners = np.unique(part.faces[faces], return_inverse=True)
    return replace(part, vertices=part.vertices[used], faces=corners.reshape(-1, 3))


def _hull(points: Floats) -> shapely.Geometry:
    return shapely.convex_hull(shapely.linestrings(points[:: 1 + len(points) // 60_000, :2]))


def _wrapped(angles: Floats, period: float) -> Floats:
    return (angles + period / 2) % period - period / 2


def _commonest(angles: Floats, weights: Floats, period: float) -> float:
    """The weighted mode of angles that repeat with the period."""
    bins = round(np.degrees(period))
    counts = np.bincount((angles % period / period * bins).astype(int) % bins, weights, bins)
    smooth = sum(np.roll(counts, shift) * (4 - abs(shift)) for shift in range(-3, 4))
    mode = (np.argmax(smooth) + 0.5) * period / bins
    for window in (8, 8, 4):
        offsets = _wrapped(angles - mode, period)
        near = np.flatnonzero((np.abs(offsets) < np.radians(window)) & (weights > 0))
        if len(near):
            # The median lands exactly on the direction of flat faces, where a mean would be pulled aside.
            order = near[np.argsort(offsets[near])]
            mode += offsets[order[np.searchsorted(np.cumsum(weights[order]), weights[order].sum() / 2)]]
    return float(mode)


def line_direction(angle: float) -> Point:
    """The unit vector of a line, pointing east or north rather than west or south."""
    angle = (angle + np.pi / 4) % np.pi - np.pi / 4
    return round(float(np.cos(angle)), 12) + 0.0, round(float(np.sin(angle)), 12) + 0.0
