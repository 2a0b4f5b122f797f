"""Roles and weights of IFC elements."""

import ifcopenshell.api
import pytest
from shapely import box

from bridge.readers.formats import read_survey
from bridge.readers.materials import Stuff, recognise
from bridge.readers.survey import ReadOptions
from tests import shapes

BLOCK, PLANK = shapes.prism(box(0, 0, 1, 3)), shapes.prism(box(0, 3, 5, 3.2), 0, 4)
VAULT, ROD = shapes.prism(shapes.ring(2, 0.3, facets=16), 0, 4), shapes.prism(box(0, 3, 5, 3.04), 0, 0.04)


@pytest.mark.parametrize(
    ("names", "stuff", "unit_weight"),
    [
        (["Red brick", "Brique pleine", "Muratura in mattoni", "Ladrillo", "Vollziegel"], Stuff.MASONRY, 18),
        (["Limestone", "Pierre CALCAIRE", "Calcare", "Piedra caliza", "Kalkstein"], Stuff.MASONRY, 22),
        (["stone_granite_masonry", "Granit", "Granito"], Stuff.MASONRY, 26),
        (["C24 Wood", "Chêne", "Legno", "Madera", "Brettschichtholz"], Stuff.TIMBER, 6),
        (["bulk-material_soil", "Remblai", "Riempimento", "Relleno", "Auffüllung"], Stuff.SOIL, 18),
        (["Béton armé", "Stahlbeton", "concrete_reinforced"], Stuff.REINFORCED, 25),
    ],
)
def test_materials_are_known_in_five_languages(names, stuff, unit_weight):
    assert {(recognise(name).stuff, recognise(name).unit_weight) for name in names} == {(stuff, unit_weight)}


def read_element(tmp_path, ifc_class, name, mesh, material=None, density=None):
    run = ifcopenshell.api.run
    file = run("project.create_file", version="IFC4")
    run("root.create_entity", file, ifc_class="IfcProject")
    run("unit.assign_unit", file, units=[run("unit.add_si_unit", file, unit_type="LENGTHUNIT")])
    context = run("context.add_context", file, context_type="Model")
    element = run("root.create_entity", file, ifc_class=ifc_class, name=name)
    body = run(
        "geometry.add_mesh_representation",
        file,
        context=context,
        vertices=[mesh.vertices.tolist()],
        faces=[mesh.faces.tolist()],
    )
    run("geometry.assign_representation", file, product=element, representation=body)
    run("geometry.edit_object_placement", file, product=element)
    if material:
        stuff = run("material.add_material", file, name=material)
        run("material.assign_material", file, products=[element], material=stuff)
        if density:
            properties = run("pset.add_pset", file, product=stuff, name="Pset_MaterialCommon")
            run("pset.edit_pset", file, pset=properties, properties={"MassDensity": density})
    file.write(tmp_path / "element.ifc")
    return read_survey(tmp_path / "element.ifc", ReadOptions()).model.parts[0]


@pytest.mark.parametrize(
    ("ifc_class", "name", "mesh", "material", "role"),
    [
        ("IfcRoof", "Struttura", VAULT, None, "masonry"),
        ("IfcRoof", "Tetto", PLANK, None, "load"),
        ("IfcSlab", "Deck", PLANK, "Oak", "load"),
        ("IfcColumn", "Post", BLOCK, "Oak", "frame"),
        ("IfcFooting", "Terreno_1", PLANK, None, "terrain"),
        ("IfcFooting", "Fondazione", PLANK, None, "masonry"),
        ("IfcBuildingElementProxy", "Part 7", BLOCK, "Gravel", "fill"),
        ("IfcBuildingElementProxy", "origin", BLOCK, None, "ignored"),
        ("IfcPlate", "Pane", PLANK, "Glass", "ignored"),
        ("IfcFurniture", "Altar", BLOCK, "Marble", "ignored"),
        ("IfcMember", "Bar", ROD, "Wrought iron", "tie"),
        ("IfcWall", "Ground floor wall", BLOCK, None, "masonry"),
    ],
)
def test_an_element_gets_its_role_from_class_material_name_and_shape(ifc_class, name, mesh, material, role, tmp_path):
    assert read_element(tmp_path, ifc_class, name, mesh, material).role == role


@pytest.mark.parametrize(
    ("material", "density", "unit_weight", "source"),
    [("Granite", 2400.0, 23.544, "density in the IFC"), ("Granite", None, 26, "name"), ("M-17", None, 20, "default")],
)
def test_weight_comes_from_the_density_then_the_name_then_the_default(material, density, unit_weight, source, tmp_path):
    part = read_element(tmp_path, "IfcWall", "Wall", BLOCK, material, density)
    assert part.unit_weight == pytest.approx(unit_weight)
    assert source in part.weight_source
