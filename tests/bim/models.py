"""IFC models of a portal, made with IfcOpenShell's own API and not by the product."""

import ifcopenshell
import ifcopenshell.api as api
import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.validate
import numpy as np
import trimesh
from shapely import box

from bridge.pipeline import run
from bridge.settings import Settings
from bridge.writers import bim
from tests import shapes

OVERLAY = "Intrados overlay"
METRES = {"m": 1.0, "mm": 0.001, "ft": 0.3048}
TURN_DEG, STOREY_AT = 30.0, (412_345.0, 5_612_345.0, 80.0)  # a national grid's coordinates, in metres
RADIUS, RING, PIER, HEIGHT, DEPTH = 2.0, 0.6, 1.2, 2.0, 1.5


def outlines(ring=RING):
    pier = box(RADIUS, 0, RADIUS + PIER, HEIGHT)
    return {
        "Arch": shapes.ring(RADIUS, ring, facets=16, centre=(0, HEIGHT)),
        "Left": shapes.mirrored(pier),
        "Right": pier,
    }


def placement(far=True):
    matrix = trimesh.transformations.rotation_matrix(np.radians(TURN_DEG), [0, 0, 1])
    matrix[:3, 3] = STOREY_AT if far else (10, 20, 3)
    return matrix


def portal(path, schema="IFC4", unit="m", *, far=True, ring=RING, force=None, meshes=None, contained=True):
    """Three elements that share one property set, in a storey that is turned and moved."""
    file = api.run("project.create_file", version=schema)

    def do(command, **arguments):
        return api.run(command, file, **arguments)

    if schema == "IFC2X3":
        person, firm = do("owner.add_person", family_name="Test"), do("owner.add_organisation", name="Test")
        do("owner.add_person_and_organisation", person=person, organisation=firm)
        do("owner.add_application")
    project = do("root.create_entity", ifc_class="IfcProject", name="Portal")
    if unit == "ft":
        units = [do("unit.add_conversion_based_unit", name="foot")]
    else:
        units = [do("unit.add_si_unit", unit_type="LENGTHUNIT", prefix="MILLI" if unit == "mm" else None)]
    do("unit.assign_unit", units=units + ([do("unit.add_si_unit", unit_type="FORCEUNIT")] if force else []))
    model = do("context.add_context", context_type="Model")
    body = do(
        "context.add_context", context_type="Model", context_identifier="Body", target_view="MODEL_VIEW", parent=model
    )
    if schema != "IFC2X3":
        system = file.createIfcProjectedCRS(Name="EPSG:25832")
        file.createIfcMapConversion(model, system, 300_000.0, 4_000_000.0, 50.0, 0.6, 0.8)
    holder = project
    for kind in ("IfcSite", "IfcBuilding", "IfcBuildingStorey") if contained else ():
        level = do("root.create_entity", ifc_class=kind, name=kind[3:])
        do("aggregate.assign_object", products=[level], relating_object=holder)
        do("geometry.edit_object_placement", product=level, matrix=placement(far))
        holder = level
    elements = []
    for name, mesh in (meshes or {name: shapes.prism(each, 0, DEPTH) for name, each in outlines(ring).items()}).items():
        element = do("root.create_entity", ifc_class="IfcWall", name=name)
        points = [file.createIfcCartesianPoint(point) for point in (mesh.vertices / METRES[unit]).tolist()]
        loops = [file.createIfcPolyLoop([points[corner] for corner in face]) for face in mesh.faces]
        shell = file.createIfcClosedShell(
            [file.createIfcFace([file.createIfcFaceOuterBound(loop, True)]) for loop in loops]
        )
        shape = file.createIfcShapeRepresentation(body, "Body", "Brep", [file.createIfcFacetedBrep(shell)])
        element.Representation = file.createIfcProductDefinitionShape(Representations=[shape])
        if contained:
            do("spatial.assign_container", products=[element], relating_structure=holder)
        do("geometry.edit_object_placement", product=element, matrix=placement(far))
        elements.append(element)
    common = do("pset.add_pset", product=elements[0], name="Survey")
    do("pset.edit_pset", pset=common, properties={"ProofLoad": file.createIfcForceMeasure(5000.0)})
    file.by_type("IfcRelDefinesByProperties")[0].RelatedObjects = elements
    file.write(path)
    return path


def written(job, folder):
    """Write a job's files, and return the IFC's path."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in bim.files(job).items():
        (folder / name).write_bytes(content)
    return folder / f"{job.survey.path.stem}.intrados.ifc"


def analysed(path, folder, **settings):
    job = run(path, Settings(**settings))
    return job, written(job, folder)


def faults(path, rules=False):
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(path), logger, express_rules=rules)
    return [each["message"] for each in logger.statements]


def overlays(file):
    return [each for each in file.by_type("IfcBuildingElementProxy") if each.ObjectType == OVERLAY]


def named(file, name):
    [element] = [each for each in file.by_type("IfcElement") if each.Name == name]
    return element


def properties(element, name="Intrados_Stability"):
    return ifcopenshell.util.element.get_psets(element).get(name)


def vertices(element):
    """In the file's world frame, in metres."""
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    shape = ifcopenshell.geom.create_shape(settings, element, geometry_library="hybrid-cgal-simple-opencascade")
    return np.reshape(shape.geometry.verts, (-1, 3))


def local(points, far=True):
    """World points in the portal's own frame."""
    matrix = placement(far)
    return (np.asarray(points) - matrix[:3, 3]) @ matrix[:3, :3]
