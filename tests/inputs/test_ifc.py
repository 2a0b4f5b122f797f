"""What in an IFC model is there, what it is for, and what it weighs."""

import numpy as np
import pytest
import shapely
import trimesh
from ifcopenshell.api import run
from shapely import box

import intrados
from bridge.pipeline import preview
from bridge.readers.materials import Stuff, recognise
from bridge.readers.roles import role_of_object
from bridge.settings import Settings
from sections.errors import InputError
from sections.model import Part
from tests import shapes
from tests.inputs.models import Ifc
from tests.inputs.portals import FALLING, PROPS, SOUND, area, pair, read, said, size_of, volume_of
from tests.surveys import damage

BLOCK, SLAB = shapes.prism(box(0, 0, 1, 3)), shapes.prism(box(0, 3, 5, 3.2), 0, 4)


def roles(model, folder):
    return {part.name: part.role for part in read(model.saved(folder)).model.parts}


@pytest.mark.parametrize(
    ("stuff", "names"),
    [
        (Stuff.MASONRY, "Sand-lime brick;Sand stone;Kalksandstein;Brique silico-calcaire;Earth brick;Brick infill"),
        (Stuff.MASONRY, "Ironstone;Air brick;Unreinforced masonry;Brick with plaster;Concrete block;Terra cotta"),
        (Stuff.MASONRY, "Mattoni di terra cruda;Ladrillo de tierra;Oak Hill sandstone;Brick, sand faced;SANDSTONE"),
        (Stuff.SOIL, "Sand;Rubble fill;Crushed stone;Topsoil;Sable;Sabbia;Arena;Hinterfüllung;Kiesschüttung"),
        (Stuff.FINISH, "Stone wool;Steinwolle;Laine de roche;Sand render;Plaster on brick;Marble tiles;Dachziegel"),
        (Stuff.CONCRETE, "Gravel concrete;Un-reinforced concrete;Calcestruzzo non armato;Kiesbeton"),
        (Stuff.TIMBER, "Timber frame with brick infill;Softwood;Fichtenholz"),
    ],
)
def test_a_material_is_what_its_whole_name_says(stuff, names):
    assert {name: recognise(name).stuff for name in names.split(";")} == dict.fromkeys(names.split(";"), stuff)


@pytest.mark.parametrize(
    ("role", "names"),
    [
        ("masonry", "Corbel table;Tie wall;Ground floor wall;Plaster wall;Wall with fill;Infill;Street front;Pfeiler"),
        ("ignored", "Oak tree;Landscape shrubs;Hecke;Arbre;Siepe;Wall scaffolding;Bounding box"),
        ("fill", "Vault fill;Backfill;Gravel"),
        ("load", "Wall plaster;Intonaco;Oak beam"),
    ],
)
def test_an_object_is_what_its_whole_name_says(role, names):
    found = {name: role_of_object(Part(name, BLOCK.vertices, BLOCK.faces)).role for name in names.split(";")}
    assert found == dict.fromkeys(names.split(";"), role)


@pytest.mark.parametrize("kind", ["IfcBuilding", "IfcBuildingStorey", "IfcSpace", "IfcSpatialZone", "IfcAnnotation"])
def test_a_shape_that_is_not_built_is_left_out_and_said(tmp_path, kind):
    model = Ifc(FALLING)
    model.add(kind, shapes.prism(box(-2.5, 0, 2.5, 7.5)))
    survey = read(model.saved(tmp_path))
    assert volume_of(survey) == pytest.approx(area(FALLING))
    assert kind in said(survey)


@pytest.mark.parametrize("holder", ["element", "type", "whole"])
@pytest.mark.parametrize(
    ("set_name", "name", "value", "is_there"),
    [
        ("Pset_WallCommon", "Status", "DEMOLISH", False),
        ("Pset_WallCommon", "Status", "TEMPORARY", False),
        ("Pset_WallCommon", "Status", "EXISTING", True),
        ("AC_Pset_RenovationAndPhasing", "Renovation Status", "To Be Demolished", False),
        ("Phasing", "Phase Demolished", "Restoration", False),
        ("Phasing", "Phase Demolished", "None", True),
    ],
)
def test_an_element_that_is_to_go_props_nothing(tmp_path, holder, set_name, name, value, is_there):
    model = Ifc(FALLING)
    whole, kind = model.add("IfcElementAssembly"), model.add("IfcWallType")
    props = [model.add("IfcWall", shapes.prism(each), name="Prop", whole=whole) for each in PROPS]
    run("type.assign_type", model.file, related_objects=props, relating_type=kind)
    for each in {"element": props, "type": [kind], "whole": [whole]}[holder]:
        listed = model.file.createIfcPropertyEnumeratedValue(name, None, [model.file.createIfcLabel(value)])
        model.describe(each, set_name, listed if name == "Status" else model.value(name, "IfcLabel", value))
    survey = read(model.saved(tmp_path))
    assert volume_of(survey) == pytest.approx(area(FALLING + PROPS * is_there))
    assert ("2 elements, “Prop”" in said(survey)) != is_there


def test_parts_take_their_role_from_their_whole(tmp_path):
    model = Ifc(SOUND)
    flight = model.add("IfcElementAssembly", whole=model.add("IfcStair"))
    model.add("IfcMember", BLOCK, "Limestone", "Stringer", flight)
    floor, wall = model.add("IfcSlab"), model.add("IfcWall")
    for name in ("Marble", "Sand", "Screed", None):
        model.add("IfcBuildingElementPart", SLAB, name, f"Layer {name}", floor)
    for name in ("Brick", "Lime plaster", None):
        model.add("IfcBuildingElementPart", BLOCK, name, f"Leaf {name}", wall)
    model.add("IfcCovering", shapes.prism(shapes.ring(1.98, 0.02, facets=24)), name="Ceiling")
    model.add("IfcWall", shapes.prism(box(0, 0, 0.02, 3)), "Gypsum plaster", "Coat")
    model.add("IfcGeographicElement", BLOCK, name="Yew hedge")
    assert roles(model, tmp_path) == {
        **dict.fromkeys(["Wall", "Leaf Brick", "Leaf None"], "masonry"),
        **dict.fromkeys(["Layer Marble", "Layer Sand", "Layer Screed", "Layer None"], "load"),
        **dict.fromkeys(["Leaf Lime plaster", "Ceiling", "Coat"], "load"),
        **dict.fromkeys(["Stringer", "Yew hedge"], "ignored"),
    }


def test_a_wall_whose_thickest_layer_is_its_cavity_is_masonry(tmp_path):
    model = Ifc(SOUND)
    layers = [
        model.file.createIfcMaterialLayer(model.material(name), size) for name, size in (("Brick", 1), ("Air", 2))
    ]
    layered = model.file.createIfcMaterialLayerSet(layers)
    run("material.assign_material", model.file, products=model.walls, type="IfcMaterialLayerSet", material=layered)
    assert roles(model, tmp_path) == {"Wall": "masonry"}


def test_cast_concrete_that_is_taken_as_masonry_is_a_warning(tmp_path):
    assert "Cast concrete is taken as masonry" in read(Ifc(SOUND, "Concrete").saved(tmp_path)).warnings[0]


def density_unit(file, kilograms, metres):
    elements = []
    for size, kind, prefix, name, power in (
        (kilograms, "MASS", "KILO", "GRAM", 1),
        (metres, "LENGTH", None, "METRE", -3),
    ):
        base = file.createIfcSIUnit(None, f"{kind}UNIT", prefix, name)
        factor = file.createIfcMeasureWithUnit(file.createIfcReal(size), base)
        unit = file.createIfcConversionBasedUnit(
            file.createIfcDimensionalExponents(*[0] * 7), base.UnitType, "u", factor
        )
        elements.append(file.createIfcDerivedUnitElement(unit, power))
    return file.createIfcDerivedUnit(elements, "MASSDENSITYUNIT")


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
@pytest.mark.parametrize("holder", ["material", "element"])
@pytest.mark.parametrize(
    ("value", "own", "project", "density"),
    [
        (90.0, (0.45359237, 0.3048), (1, 1), 1441.66),  # a pound a cubic foot is 16.0185 kg/m3
        (1.7, None, (0.001, 0.01), 1700),
        (1400.0, None, None, 1400),
        (22.0, None, None, None),
        (22000.0, (1, 1), None, None),
    ],
)
def test_a_density_is_read_in_its_own_unit_if_it_is_credible(tmp_path, schema, holder, value, own, project, density):
    model = Ifc(SOUND[:1], "Limestone", schema)
    file, material = model.file, model.material("Limestone")
    if project:
        run("unit.assign_unit", file, units=[density_unit(file, *project)])
    stated = model.value("MassDensity", "IfcMassDensityMeasure", value, own and density_unit(file, *own))
    if holder == "element":
        model.describe(model.walls[0], "Physical", stated)
    elif schema == "IFC2X3":
        file.createIfcExtendedMaterialProperties(material, [stated], None, "Physical")
    else:
        file.createIfcMaterialProperties("Pset_MaterialCommon", None, [stated], material)
    survey = read(model.saved(tmp_path))
    assert survey.model.parts[0].unit_weight == pytest.approx(density * 9.81e-3 if density else 22, abs=1e-3)
    assert (f"{value:.0f} kg/m3" in said(survey)) == (density is None)


@pytest.mark.parametrize(("scale", "height", "taken"), [(1000, "7500 m", 1), (0.01, "75 mm", 0.01)])
def test_a_size_that_no_building_has_is_a_warning(tmp_path, scale, height, taken):
    model = Ifc()
    model.add("IfcWall", shapes.placed(shapes.prism(shapes.united(*FALLING)), scale=scale))
    survey = read(model.saved(tmp_path))
    assert size_of(survey)[2] == pytest.approx(7.5 * taken)
    assert height in survey.warnings[0]


@pytest.fixture
def surface_vault(tmp_path):
    model, vault = Ifc(), shapes.prism(FALLING[0], 0, 8)
    for pier in FALLING[1:]:
        model.add("IfcWall", shapes.prism(pier, 0, 8))
    inner = damage.keeping(vault, np.hypot(vault.triangles[..., 0], vault.triangles[..., 2] - 5).max(axis=1) < 2.01)
    faces = np.where(np.arange(len(inner.faces))[:, None] % 3, inner.faces, inner.faces[:, ::-1])
    model.add("IfcRoof", trimesh.Trimesh(inner.vertices, faces), "Brick", "Vault")
    return model.saved(tmp_path)


def test_a_vault_that_is_only_a_surface_asks_for_its_thickness(surface_vault):
    analysis = intrados.analyse(surface_vault)
    assert (analysis.verdict, analysis.coverage.complete) == ("not_assessed", False)
    assert "--thickness" in analysis.reason
    assert analysis.coverage.left_out[0].weight_kN == pytest.approx(np.pi * 2 * 8 * 0.1 * 18, rel=0.01)
    assert not preview(surface_vault, Settings())[2].coverage.is_complete


def test_with_its_thickness_a_surface_is_the_solid_vault(surface_vault):
    assert volume_of(read(surface_vault, thickness=0.5)) == pytest.approx(8 * area(FALLING), rel=1e-3)
    assert intrados.analyse(surface_vault, thickness=0.5).verdict == "unstable"


def test_open_elements_that_enclose_masonry_are_no_mere_surfaces(tmp_path):
    model, outlines = Ifc([box(5, 0, 6, 3)]), [SOUND[0], *pair(1.9, 3.2, 2.8)]
    for outline in outlines:
        model.add("IfcWall", damage.without_underside(shapes.prism(outline)))
    analysis = intrados.analyse(model.saved(tmp_path))
    assert analysis.coverage.complete
    assert analysis.coverage.masonry_kN == pytest.approx(20 * (area(outlines) + 3), rel=0.02)


def test_a_wall_with_no_body_counts_against_the_coverage_until_a_study_settles_it(tmp_path):
    model = Ifc([box(0, 0, 4, 3)])
    lost = model.add("IfcWall", BLOCK, name="Gable")
    lost.Representation.Representations[0].RepresentationIdentifier = "Box"
    analysis = intrados.analyse(model.saved(tmp_path))
    assert (analysis.verdict, analysis.coverage.left_out[0].ifc_elements) == ("not_assessed", (lost.GlobalId,))
    assert (tmp_path / "out/results.json") in analysis.write(tmp_path / "out")
    (tmp_path / "study.toml").write_text('[[element]]\nmatch = "Gable"\nrole = "ignored"\n')
    assert intrados.analyse(model.saved(tmp_path), study=tmp_path / "study.toml").verdict == "stable"


def test_an_entity_that_the_parser_passes_over_is_named(tmp_path):
    model = Ifc(SOUND)
    path = model.saved(tmp_path)
    path.write_text(path.read_text().replace("IFCWALL(", "IFCWAL(", 1))
    assert f"#{model.walls[0].id()}" in said(read(path))


def test_an_unknown_schema_is_named_with_those_that_are_read(tmp_path):
    path = Ifc(SOUND).saved(tmp_path)
    path.write_text(path.read_text().replace("'IFC4'", "'IFC2X2_FINAL'"))
    with pytest.raises(InputError, match=r"IFC2X2_FINAL.*IFC2X3, IFC4 or IFC4X3"):
        read(path)


@pytest.mark.parametrize("has_windows", [False, True])
def test_a_house_with_floors_a_stair_and_round_windows_stands(tmp_path, has_windows):
    model, side = Ifc(), box(0, 0, 10, 3)
    for level in (0, 3.2):
        model.add("IfcSlab", shapes.prism(box(0, level - 0.2, 10, level), 0, 7))
        front = side - shapely.Point(5, 1.6).buffer(0.5) if has_windows else side
        walls = [shapes.prism(front, y, y + 0.4) for y in (0, 6.6)]
        walls += [shapes.prism(box(x, 0, x + 0.4, 3), 0.4, 6.6) for x in (0, 9.6)]
        for wall in walls:
            model.add("IfcWall", shapes.placed(wall, shift=(0, 0, level)), "Brick")
    stringer = shapely.LineString([(4, 0.2), (9.5, 2.8)]).buffer(0.2, cap_style="flat")
    model.add("IfcMember", shapes.prism(stringer, 3, 3.1), whole=model.add("IfcStair"))
    assert intrados.analyse(model.saved(tmp_path)).verdict == "stable"


def with_opening(model, corner, **sizes):
    opening = model.add("IfcOpeningElement")
    body = run("geometry.add_wall_representation", model.file, context=model.context, **sizes)
    run("geometry.assign_representation", model.file, product=opening, representation=body)
    matrix = trimesh.transformations.translation_matrix(corner)
    run("geometry.edit_object_placement", model.file, product=opening, matrix=matrix)
    run("feature.add_feature", model.file, feature=opening, element=model.walls[0])
    return model


def test_an_opening_that_stops_a_hair_short_of_the_faces_leaves_no_film(tmp_path):
    model = with_opening(Ifc([box(0, 0, 4, 3)]), [1, 5e-6, 1], length=1, height=1, thickness=1 - 1e-5)
    (wall,) = read(model.saved(tmp_path)).model.having("masonry")
    assert trimesh.Trimesh(wall.vertices, wall.faces).area == pytest.approx(2 * 11 + 14 + 4, rel=1e-4)


@pytest.mark.parametrize("has_its_hole", [False, True])
def test_an_opening_in_a_reference_view_is_cut_once(tmp_path, has_its_hole):
    wall = box(0, 0, 4, 3)
    model = Ifc([wall - box(1, 0, 2, 2) if has_its_hole else wall])
    model.file.header.file_description.description = ("ViewDefinition [ReferenceView_V1.2]",)
    with_opening(model, [1, 0, 0], length=1, height=2, thickness=1)
    assert volume_of(read(model.saved(tmp_path))) == pytest.approx(12 - 2)
