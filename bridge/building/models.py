"""From checked parameters to the bytes of a model file."""

from dataclasses import dataclass

from bridge.building.meshes import MERGED, NAMED, mesh_file
from sections.errors import InputError
from sections.model import Role
from sections.parametric.parameters import Parameters
from sections.parametric.solids import Element

SUFFIXES = (".ifc", *NAMED, *MERGED)


@dataclass(frozen=True)
class Design:
    name: str
    parameters: Parameters
    elements: tuple[Element, ...]


@dataclass(frozen=True)
class ModelFile:
    content: bytes
    elements: tuple[Element, ...]
    warnings: tuple[str, ...] = ()  # what the format cannot hold


def model_file(design: Design, suffix: str) -> ModelFile:
    suffix, elements, material = suffix.lower(), design.elements, design.parameters.material
    if suffix not in SUFFIXES:
        raise InputError(f"The model's name must say its format. End it in one of: {', '.join(SUFFIXES)}.")
    if suffix == ".ifc":
        from bridge.building.ifc import ifc_file

        return ModelFile(ifc_file(elements, design.name, material), elements)
    warnings = []
    if material.model_fields_set:
        warnings.append("A mesh cannot hold [material]. Give the unit weight in a study file, or build an IFC.")
    if suffix in MERGED and (others := [each.name for each in elements if each.kind.role is not Role.MASONRY]):
        elements = tuple(each for each in elements if each.kind.role is Role.MASONRY)
        warnings.append(
            f"Left out, because in {suffix[1:].upper()} it would pass for masonry: {'; '.join(others)}. "
            "Build an IFC, OBJ or GLB to keep its weight."
        )
    return ModelFile(mesh_file(elements, suffix), elements, tuple(warnings))
