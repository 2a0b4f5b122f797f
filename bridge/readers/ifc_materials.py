"""An IFC element's main material and its weight."""

from dataclasses import dataclass

import ifcopenshell
import ifcopenshell.util.element
import ifcopenshell.util.unit

from bridge.readers.materials import Stuff, recognise
from sections.model import DEFAULT_UNIT_WEIGHT

GRAVITY = 9.81
DENSITY_NAMES = ("MassDensity", "Density")
CREDIBLE = (10.0, 20_000.0)  # kg/m3


@dataclass(frozen=True)
class Substance:
    stuff: Stuff | None
    unit_weight: float  # kN/m3
    source: str


def substance_of(element: ifcopenshell.entity_instance) -> Substance:
    """The density that the file gives, else the one usual for the material's name, else the default."""
    material = _main_material(element)
    name = (material.Name or "") if material else ""
    known = recognise(f"{name} {getattr(material, 'Category', None) or ''}")
    stuff = known.stuff if known else None
    for holder in filter(None, (element, material)):
        if density := _density(holder):
            return Substance(stuff, round(density * GRAVITY / 1000, 3), "the density in the IFC")
    if known and known.unit_weight:
        return Substance(stuff, float(known.unit_weight), f"the material's name, “{name}”")
    return Substance(stuff, DEFAULT_UNIT_WEIGHT, "the default")


def _main_material(element: ifcopenshell.entity_instance) -> ifcopenshell.entity_instance | None:
    """The thickest layer, or else the first that is masonry, or else the first. A part may inherit its whole's."""
    assigned = ifcopenshell.util.element.get_material(element, should_skip_usage=True)
    if assigned is None:
        whole = ifcopenshell.util.element.get_aggregate(element)
        return _main_material(whole) if whole and whole.is_a("IfcElement") else None
    if assigned.is_a("IfcMaterialLayerSet"):
        layers = [layer for layer in assigned.MaterialLayers or () if layer.Material]
        return max(layers, key=lambda layer: layer.LayerThickness or 0).Material if layers else None
    materials = [each for each in ifcopenshell.util.element.get_materials(element) if each]
    masonry = (each for each in materials if (known := recognise(each.Name or "")) and known.stuff is Stuff.MASONRY)
    return next(masonry, materials[0] if materials else None)


def _density(holder: ifcopenshell.entity_instance) -> float | None:
    """In kg/m3. Exporters often leave the unit out, so a value that is not credible is not used."""
    file = holder.file
    if holder.is_a("IfcMaterial") and file.schema == "IFC2X3":
        values = [each.MassDensity for each in file.get_inverse(holder) if each.is_a("IfcGeneralMaterialProperties")]
    else:
        sets = ifcopenshell.util.element.get_psets(holder).values()
        values = [properties.get(name) for properties in sets for name in DENSITY_NAMES]
    scaled = (
        value * scale for value in values if isinstance(value, int | float) for scale in (_density_scale(file), 1)
    )
    return next((float(value) for value in scaled if CREDIBLE[0] < value < CREDIBLE[1]), None)


def _density_scale(file: ifcopenshell.file) -> float:
    """kg/m3 in the project's unit of density."""
    for unit in file.by_type("IfcDerivedUnit"):
        if unit.UnitType == "MASSDENSITYUNIT":
            scale = 1.0
            for element in unit.Elements:
                scale *= _si_scale(element.Unit) ** element.Exponent
            return scale
    return 1.0


def _si_scale(unit: ifcopenshell.entity_instance) -> float:
    if unit.is_a("IfcConversionBasedUnit"):
        factor = unit.ConversionFactor
        return float(factor.ValueComponent.wrappedValue * _si_scale(factor.UnitComponent))
    prefix = float(ifcopenshell.util.unit.get_prefix_multiplier(getattr(unit, "Prefix", None)))
    return prefix / 1000 if unit.Name == "GRAM" else prefix**3 if unit.Name == "CUBIC_METRE" else prefix
