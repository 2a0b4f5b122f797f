"""Find the openings of an IFC element that the geometry library did not cut out."""

import ifcopenshell.util.placement
import numpy as np
import shapely

from bridge.readers.ifc_elements import Element
from sections.maths.geometry import Floats, Ints
from sections.survey.capping import winding


def uncut_openings(element: Element, vertices: Floats, faces: Ints, unit: float) -> list[Element]:
    """The openings that have no shape, or whose extruded profile's middle is still inside the element."""
    return [each for each in openings_of(element) if _is_cut(each, vertices[faces], unit) is False]


def has_its_holes(element: Element, vertices: Floats, faces: Ints, unit: float) -> bool:
    return all(_is_cut(each, vertices[faces], unit) for each in openings_of(element))


def openings_of(element: Element) -> list[Element]:
    return [link.RelatedOpeningElement for link in getattr(element, "HasOpenings", ()) if link.RelatedOpeningElement]


def _is_cut(opening: Element, triangles: Floats, unit: float) -> bool | None:
    """None if its shape does not let one tell. A damaged opening is one that could not have been cut."""
    try:
        shapes = opening.Representation.Representations
        if any(each.RepresentationIdentifier == "Reference" for each in shapes):
            return True  # the element's own body has the hole already
        middle = _middle_of(opening, shapes[0].Items[0])
        return None if middle is None else bool(winding(middle[None] * unit, triangles)[0] < 0.75)
    except (AttributeError, TypeError, IndexError, ValueError, RuntimeError):
        return False


def _middle_of(opening: Element, solid: Element) -> Floats | None:
    if not solid.is_a("IfcExtrudedAreaSolid"):
        return None
    profile = solid.SweptArea
    if profile.is_a("IfcParameterizedProfileDef"):
        corners = [profile.Position.Location.Coordinates if profile.Position else (0.0, 0.0)]
    elif profile.OuterCurve.is_a("IfcPolyline"):
        corners = [point.Coordinates[:2] for point in profile.OuterCurve.Points]
    elif profile.OuterCurve.is_a("IfcIndexedPolyCurve"):
        corners = [point[:2] for point in profile.OuterCurve.Points.CoordList]
    else:
        return None
    flat = shapely.Polygon(corners).point_on_surface().coords[0] if len(corners) > 2 else corners[0]
    direction = np.array(solid.ExtrudedDirection.DirectionRatios)
    local = np.array([*flat, 0.0]) + direction / np.linalg.norm(direction) * solid.Depth / 2
    placement = ifcopenshell.util.placement.get_local_placement(opening.ObjectPlacement)
    if solid.Position:
        placement = placement @ ifcopenshell.util.placement.get_axis2placement(solid.Position)
    return np.asarray(placement[:3, :3] @ local + placement[:3, 3])
