"""A basilica of several bays: a frame every bay, with vaults, walls and roofs between, and a gable at each end.

The frames stand at y = 0, one bay's length, and so on. Windows and doors are in proportion to their walls.
"""

import math

import numpy as np
import shapely
from shapely import Polygon, box
from shapely.geometry.base import BaseGeometry

from sections.errors import InputError
from sections.parametric.curves import ArchCurve
from sections.parametric.frames import Frame, on_both_sides
from sections.parametric.parameters import Aisle, Bays
from sections.parametric.solids import Element, Kind, flipped, prisms
from sections.parametric.vaults import groin_vault

ROOF_THICKNESS = 0.2  # m of solid timber, which stands for rafters, boards and tiles: 1.2 kN/m2
AISLE_ROOF_PITCH = math.radians(15)
LANCET = 0.8  # an opening's rise over its width
WINDOW_FACETS = 8


def church_elements(frame: Frame, bays: Bays) -> list[Element]:
    members = frame.elements(0.0)
    church = _Church(frame, bays)
    church.check()
    bay, end = church.bay(), bays.count * bays.length_m
    elements = [each.repeated(f"frame {n + 1}", n * bays.length_m) for n in range(bays.count + 1) for each in members]
    elements += [each.repeated(f"bay {n + 1}", n * bays.length_m) for n in range(bays.count) for each in bay]
    elements += [each.repeated("front", 0.0) for each in church.end(-1)]
    elements += [each.repeated("back", end) for each in church.end(1)]
    return elements + church.roofs()


def _lancet(middle: float, width: float, sill: float, crown: float) -> Polygon:
    """A pointed opening, narrowed if it is too low for its width."""
    width = min(width, 0.8 * (crown - sill))
    if width <= 0:
        return Polygon()
    return ArchCurve(width, LANCET * width, middle, crown - LANCET * width, WINDOW_FACETS).opening(sill)


class _Church:
    def __init__(self, frame: Frame, bays: Bays) -> None:
        self.frame, self.bays, self.basilica = frame, bays, frame.basilica
        self.near, self.far = self.basilica.depth_m / 2, bays.length_m - self.basilica.depth_m / 2
        self.middle, self.clear = bays.length_m / 2, self.far - self.near
        self.inner, self.outer = frame.pier_faces
        aisle = self.basilica.aisle
        self.aisle_eaves = frame.aisle_curve(aisle).crown(aisle.thickness_m) if aisle else 0.0
        self.aisle_ridge = self.aisle_eaves + frame.gap * math.tan(AISLE_ROOF_PITCH) if aisle else 0.0
        self.pitch = math.tan(math.radians(bays.roof_pitch_deg))

    def check(self) -> None:
        basilica, bays = self.basilica, self.bays
        if basilica.half or basilica.pier.lean_m:
            raise InputError("half and lean_m describe one section. Leave them out, or leave out [basilica.bays].")
        deepest = max(basilica.depth_m, basilica.nave.depth_m or 0, *(flyer.depth_m or 0 for flyer in basilica.flyer))
        if bays.length_m < 1.5 * deepest:
            raise InputError(
                f"length_m in [basilica.bays] is {bays.length_m:g}, which leaves no room between members "
                f"{deepest:g} m deep. Make it at least {1.5 * deepest:g}."
            )
        if bays.vault_thickness_m > min(arch.thickness_m for arch in (basilica.nave, basilica.aisle) if arch):
            raise InputError("vault_thickness_m in [basilica.bays] exceeds the thickness_m of an arch. Lower it.")
        if bays.wall_thickness_m > basilica.pier.width_m:
            raise InputError("wall_thickness_m in [basilica.bays] exceeds the pier's width_m. Lower it.")
        vault_top = self.frame.nave_curve.crown(basilica.nave.thickness_m)
        for entry, height, least in (
            ("pier", self.frame.pier_top, max(vault_top, self.aisle_ridge)),
            ("buttress", self.frame.buttress_top, self.aisle_eaves),
        ):
            if height < least - 1e-3:
                raise InputError(
                    f"The {entry} is {height:g} m high, too low for the roof to clear the vaults. "
                    f"Give height_m in [basilica.{entry}] as at least {least:.3f}."
                )

    def bay(self) -> list[Element]:
        """What stands between the first two frames."""
        nave, aisle, thickness = self.basilica.nave, self.basilica.aisle, self.bays.wall_thickness_m
        top, vault = self.frame.pier_top, self.frame.nave_curve.crown()
        sill = self.aisle_ridge + 0.15 * (vault - self.aisle_ridge)
        window = _lancet(self.middle, 0.55 * self.clear, sill, sill + 0.87 * (vault - sill))
        side = [self._wall("Clerestory wall", self.inner, thickness, self.aisle_ridge, top, window)]
        if aisle:
            curve = self.frame.aisle_curve(aisle)
            rise = min(LANCET * self.clear, 0.6 * curve.crown())
            arcade = ArchCurve(self.clear, rise, self.middle, curve.crown() - rise, 2 * WINDOW_FACETS).opening(0)
            window = _lancet(self.middle, 0.45 * self.clear, 0.3 * curve.crown(), 0.88 * curve.crown())
            side += [
                self._wall("Arcade wall", self.inner, self.outer - self.inner, 0, self.aisle_ridge, arcade),
                self._wall("Aisle wall", self.frame.buttress_face, thickness, 0, self.aisle_eaves, window),
                self._vault("Aisle vault", curve, aisle),
            ]
        return [self._vault("Nave vault", self.frame.nave_curve, nave), *on_both_sides(side)]

    def _wall(self, name: str, face: float, thickness: float, base: float, top: float, hole: Polygon) -> Element:
        # Rounded as the opening is, or an arcade as wide as its bay would leave slivers beside the piers.
        panel = box(round(self.near, 6), base, round(self.far, 6), top)
        return Element(name, Kind.WALL, prisms(panel - hole, "x", face, face + thickness))

    def _vault(self, name: str, curve: ArchCurve, arch: Aisle) -> Element:
        """Its back is flush with that of the transverse arches."""
        edge = (self.basilica.nave.depth_m or self.basilica.depth_m) / 2
        inner = arch.thickness_m - self.bays.vault_thickness_m
        return Element(
            name, Kind.VAULT, (groin_vault(curve, inner, arch.thickness_m, edge, self.bays.length_m - edge),)
        )

    def end(self, outwards: int) -> list[Element]:
        """The gable wall outside an end frame, and the buttresses that take the thrust of the arcades."""
        face = outwards * self.near
        back = face + outwards * self.bays.wall_thickness_m
        top, reach = self.frame.pier_top, 0.13 * self.frame.pier_top
        stages = [(0, 0), (1, 0), (1, 0.3), (0.7, 0.34), (0.7, 0.6), (0.4, 0.64), (0.4, 0.88), (0, 0.96)]
        profile = Polygon(np.array(stages) * [outwards * reach, top] + [back, 0])
        buttress = Element("End buttress", Kind.BUTTRESS, prisms(profile, "x", self.inner, self.outer))
        gable = Element("Gable wall", Kind.WALL, prisms(self._gable(has_doors=outwards < 0), "y", face, back))
        return [gable, *on_both_sides([buttress])]

    def _gable(self, *, has_doors: bool) -> BaseGeometry:
        top, vault, span = self.frame.pier_top, self.frame.nave_curve.crown(), 2 * self.inner
        coping = 2 * ROOF_THICKNESS * math.hypot(1, self.pitch)
        ridge = top + self.outer * self.pitch + coping
        half = Polygon([(0, 0), (self.outer, 0), (self.outer, top + coping), (0, ridge)])
        if self.basilica.aisle:
            face, coping = self.frame.buttress_face, 2 * ROOF_THICKNESS
            eaves = (face, min(self.aisle_eaves + coping, self.frame.buttress_top))
            half |= Polygon([(self.outer, 0), (face, 0), eaves, (self.outer, self.aisle_ridge + coping)])
            sill = 0.0 if has_doors else 0.25 * self.aisle_eaves
            half -= _lancet((self.outer + face) / 2, 0.36 * self.frame.gap, sill, sill + 0.45 * self.aisle_eaves)
        if has_doors:
            half -= _lancet(0, 0.36 * span, 0, 0.32 * vault)
            half -= shapely.Point(0, 0.72 * vault).buffer(min(0.28 * span, 0.18 * vault), WINDOW_FACETS)
        else:
            half -= _lancet(0, 0.18 * span, 0.3 * vault, 0.85 * vault)
            half -= _lancet(0.28 * span, 0.18 * span, 0.3 * vault, 0.75 * vault)
        return half | flipped(half)

    def roofs(self) -> list[Element]:
        start, end = -self.near, self.bays.count * self.bays.length_m + self.near
        top, wall = self.frame.pier_top, self.inner + self.bays.wall_thickness_m
        eaves = (wall + self.outer) / 2
        upright = ROOF_THICKNESS * math.hypot(1, self.pitch)
        plate = min(self.inner + self.bays.wall_thickness_m / 4, eaves - upright / self.pitch)
        ridge = top + eaves * self.pitch
        underside = [(0, ridge - upright), (plate, ridge - upright - plate * self.pitch), (plate, top)]
        half = Polygon([*underside, (eaves, top), (0, ridge)]).buffer(0)
        roofs = [Element("Nave roof", Kind.ROOF, prisms(half | flipped(half), "y", start, end))]
        if self.basilica.aisle:
            face, low, high = self.frame.buttress_face, self.aisle_eaves, self.aisle_ridge
            path = [(self.outer, high - ROOF_THICKNESS), (face, low), (face, low + ROOF_THICKNESS), (self.outer, high)]
            lean_to = Element("Aisle roof", Kind.ROOF, prisms(Polygon(path), "y", start, end))
            roofs += on_both_sides([lean_to])
        return roofs
