"""Decide what each part is for. The IFC class alone does not say: real vaults come as roofs, members and proxies."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bridge.readers.materials import Stuff, has_word, recognise
from sections.model import Part, Role

TERRAIN = "terrain,ground(?! (?:floor|beam|storey|level)),topo*,landscape,terreno,suolo,gelande*,baugrund"
FILL = "fill,filler,backfill*,remblai*,riempimento,rinfianco,relleno,*fullung"
MARKER = "marker,origin,georeference,geo_reference,benchmark,north_arrow,sign,signage"
FITTING = "glass,glas,glazing,vitrail,vetro,vidrio,furniture,pew,bench,chair,table,lamp,chandelier,scaffold*,tree"
TIE = "tie,tie_rod,tirant,tirante,catena,catene,zuganker,zugstange,zugband"
VAULT = (
    "vault*,arch,dome,rib,lintel,voute,arc,coupole,linteau,volta,volte,arco,cupola,architrave,"
    "boveda,dintel,*gewolbe,*bogen,kuppel,sturz"
)

UPRIGHT_CLASSES = ("IfcWall", "IfcColumn", "IfcPile", "IfcChimney")
SPANNING_CLASSES = ("IfcSlab", "IfcRoof", "IfcCovering", "IfcPlate", "IfcPavement", "IfcCourse")
BAR_CLASSES = ("IfcBeam", "IfcMember")
TERRAIN_CLASSES = ("IfcSite", "IfcGeographicElement", "IfcGeotechnicalElement")
# Never meshed. Stairs are left out because they bear on floors and walls in ways that a section cannot follow.
IGNORED_CLASSES = (
    "IfcFeatureElement", "IfcSpace", "IfcSpatialZone", "IfcExternalSpatialElement", "IfcAnnotation", "IfcGrid",
    "IfcStructuralItem", "IfcStructuralActivity", "IfcVirtualElement", "IfcPort", "IfcPositioningElement",
    "IfcFurnishingElement", "IfcDistributionElement", "IfcTransportElement", "IfcDoor", "IfcWindow", "IfcCurtainWall",
    "IfcRailing", "IfcStair", "IfcStairFlight", "IfcRamp", "IfcRampFlight", "IfcShadingDevice", "IfcSign",
    "IfcReinforcingBar", "IfcReinforcingMesh", "IfcFastener", "IfcMechanicalFastener", "IfcDiscreteAccessory",
)  # fmt: skip


def role_of_object(part: Part) -> Part:
    """A mesh's object has only its name to go by."""
    role, reason = _by_name(part.name) or (Role.MASONRY, "a mesh is masonry unless its name says otherwise")
    known = recognise(part.name)
    if role is Role.MASONRY and known and known.stuff in (Stuff.TIMBER, Stuff.METAL):
        role, reason = Role.LOAD, f"its name says {known.stuff.name.lower()}"
    if role is not Role.MASONRY and known and known.unit_weight:
        part = replace(part, unit_weight=known.unit_weight, weight_source="the object's name")
    return replace(part, role=role, role_reason=reason)


def role_of_element(part: Part, is_a: Callable[[str], bool], words: str, stuff: Stuff | None) -> Part:
    """`words` are the element's name and types, and `stuff` is what its main material is."""
    role, reason = _element_role(part, is_a, words, stuff)
    return replace(part, role=role, role_reason=reason)


def _by_name(words: str) -> tuple[Role, str] | None:
    if has_word(words, VAULT + ",wall,pier,buttress,column,mur,muro,*mauer,*wand") and not has_word(
        words, f"{FILL},{TIE}"
    ):
        return None
    for role, vocabulary, reason in (
        (Role.TERRAIN, TERRAIN, "terrain"),
        (Role.FILL, FILL, "fill"),
        (Role.TIE, TIE, "a tie"),
        (Role.IGNORED, MARKER, "a marker"),
        (Role.IGNORED, FITTING, "glazing or furniture"),
    ):
        if has_word(words, vocabulary):
            return role, f"named as {reason}"
    return None


def _element_role(part: Part, is_a: Callable[[str], bool], words: str, stuff: Stuff | None) -> tuple[Role, str]:
    upright, spanning, bar = (any(map(is_a, group)) for group in (UPRIGHT_CLASSES, SPANNING_CLASSES, BAR_CLASSES))
    if any(map(is_a, TERRAIN_CLASSES)):
        return Role.TERRAIN, "terrain by its class"
    if stuff in (Stuff.NOTHING, Stuff.GLASS):
        return Role.IGNORED, "glazing or a marker by its material"
    if not upright and (named := _by_name(words)) and not (stuff is Stuff.MASONRY and named[0] is not Role.FILL):
        return named
    if stuff is Stuff.SOIL or is_a("IfcEarthworksFill"):
        return Role.FILL, "soil or fill"
    if stuff is Stuff.MASONRY:
        return Role.MASONRY, "masonry by its material"
    if is_a("IfcFooting") and stuff not in (Stuff.TIMBER, Stuff.METAL):
        return Role.MASONRY, "a footing"
    if stuff is Stuff.METAL and not upright and not spanning and _is_rod(part):
        return Role.TIE, "a level metal rod"
    if stuff in (Stuff.TIMBER, Stuff.METAL, Stuff.REINFORCED) or (stuff is Stuff.FINISH and not upright):
        return (Role.FRAME if upright else Role.LOAD), "its material is not masonry"
    if stuff is Stuff.CONCRETE and is_a("IfcColumn"):
        return Role.FRAME, "a concrete column"
    if is_a("IfcColumn") and _slenderness(part) > 30:
        return Role.FRAME, "too slender to be masonry"
    if (spanning or bar) and (has_word(words, VAULT) or _has_curved_underside(part)):
        return Role.MASONRY, "an arch or vault by its name or shape"
    if spanning or (bar and (stuff is Stuff.CONCRETE or _slenderness(part) > 12)):
        return Role.LOAD, "a roof, floor or beam that is not known to be masonry"
    return Role.MASONRY, "taken as masonry: nothing says otherwise"


def _extents(part: Part) -> np.typing.NDArray[np.float64]:
    """The part's sizes along its principal axes, longest first."""
    centred = part.vertices - part.vertices.mean(axis=0)
    return np.sort(np.ptp(centred @ np.linalg.eigh(centred.T @ centred)[1], axis=0))[::-1]


def _slenderness(part: Part) -> float:
    longest, middle, _ = _extents(part)
    return float(longest / max(middle, 1e-9))


def _is_rod(part: Part) -> bool:
    longest, middle, _ = _extents(part)
    return bool(middle < 0.09 and longest > 1.5 and np.ptp(part.vertices[:, 2]) < 0.1 * longest)


def _has_curved_underside(part: Part) -> bool:
    corners = part.vertices[part.faces]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1)
    under = normals[:, 2] < -0.05 * areas
    slopes = np.degrees(np.arccos(np.minimum(-normals[under, 2] / areas[under], 1)))
    shares = np.bincount((slopes // 6).astype(int), areas[under]) / max(areas[under].sum(), 1e-300)
    return bool(
        (shares > 0.05).sum() >= 3
        and np.ptp(part.vertices[:, 2]) > 0.08 * _extents(part)[1]
        and _slenderness(part) < 12
    )
