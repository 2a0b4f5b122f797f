"""A new IFC4 model, in the survey frame, for a survey that came as a mesh, a cloud or a drawing."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime

import ifcopenshell
import numpy as np

from bridge.job import Job
from bridge.readers.ifc import OVERLAY_TYPE
from bridge.readers.ifc_materials import GRAVITY
from bridge.version import version
from bridge.writers import palette
from bridge.writers.ifc import values
from bridge.writers.ifc.bodies import bodies_of
from bridge.writers.ifc.host import Host, global_id, label
from bridge.writers.ifc.products import Products
from bridge.writers.ifc.property_sets import DAMAGE_SET, OVERLAY_SET, STABILITY_SET
from bridge.writers.ifc.shares import Share, shares_of_parts
from bridge.writers.ifc.step import Token, encoded, enumeration, reference, typed
from bridge.writers.provenance import dated, provenance
from bridge.writers.scene.building import Building
from bridge.writers.scene.solids import Mesh
from sections.members.identify import MemberKind
from sections.model import DEFAULT_UNIT_WEIGHT, Part, Role

SEE_THROUGH = 0.2  # the opacity of the masonry, so that the thrust lines show
MEMBER_CLASSES = {
    MemberKind.LINTEL: "IfcBeam",
    MemberKind.PIER: "IfcColumn",
    MemberKind.BUTTRESS: "IfcColumn",
    MemberKind.WALL: "IfcWall",
    MemberKind.RETAINING_WALL: "IfcWall",
    MemberKind.DOME: "IfcRoof",
}
# A class and a material by which each role is known when the file is read again.
ROLES = {
    Role.MASONRY: ("IfcBuildingElementProxy", "Masonry"),
    Role.FILL: ("IfcBuildingElementProxy", "Soil"),
    Role.LOAD: ("IfcSlab", None),
    Role.FRAME: ("IfcColumn", None),
    Role.TIE: ("IfcMember", None),
    Role.TERRAIN: ("IfcGeographicElement", None),
}
SKELETON = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('ViewDefinition [ReferenceView_V1.2]'),'2;1');
FILE_NAME({file},'{date}',(''),(''),{tool},{tool},'');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;
#1=IFCPROJECT('{ids[0]}',$,{name},$,$,$,$,(#4),#6);
#2=IFCCARTESIANPOINT((0.,0.,0.));
#3=IFCAXIS2PLACEMENT3D(#2,$,$);
#4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-06,#3,$);
#5=IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,#4,$,.MODEL_VIEW.,$);
#6=IFCUNITASSIGNMENT((#7,#8,#9,#10,#11,#12));
#7=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#8=IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.);
#9=IFCSIUNIT(*,.VOLUMEUNIT.,$,.CUBIC_METRE.);
#10=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.);
#11=IFCSIUNIT(*,.FORCEUNIT.,.KILO.,.NEWTON.);
#12=IFCSIUNIT(*,.PRESSUREUNIT.,.KILO.,.PASCAL.);
#13=IFCLOCALPLACEMENT($,#3);
#14=IFCLOCALPLACEMENT(#13,#3);
#15=IFCLOCALPLACEMENT(#14,#3);
#16=IFCSITE('{ids[1]}',$,'Site',$,$,#13,$,$,.ELEMENT.,$,$,$,$,$);
#17=IFCBUILDING('{ids[2]}',$,{name},$,$,#14,$,$,.ELEMENT.,$,$,$);
#18=IFCBUILDINGSTOREY('{ids[3]}',$,{storey},$,$,#15,$,$,.ELEMENT.,0.);
#19=IFCRELAGGREGATES('{ids[4]}',$,$,$,#1,(#16));
#20=IFCRELAGGREGATES('{ids[5]}',$,$,$,#16,(#17));
#21=IFCRELAGGREGATES('{ids[6]}',$,$,$,#17,(#18));
ENDSEC;
END-ISO-10303-21;
"""


def new_model(job: Job) -> tuple[Host, str, Products]:
    origin, stem = provenance(job), job.survey.path.stem
    return empty_model(stem, f"{stem}.intrados.ifc", origin.input_sha256 or origin.input_file, dated(job))


def empty_model(name: str, file_name: str, seed: str, date: int, storey: str = "Survey") -> tuple[Host, str, Products]:
    """A model in metres, its project's GlobalId, and the way to add elements to it. `date` is in Unix seconds."""
    ids = [global_id(seed, f"skeleton {number}") for number in range(7)]
    text = SKELETON.format(
        ids=ids,
        name=encoded(label(name)),
        storey=encoded(label(storey)),
        file=encoded(label(file_name)),
        tool=encoded(f"Intrados {version()}"),
        date=datetime.fromtimestamp(date, UTC).isoformat(),
    )
    file = ifcopenshell.file.from_string(text)
    host = Host(text.encode(), file, set(), np.asarray, seed, date)
    [level] = file.by_type("IfcBuildingStorey")
    return host, ids[0], Products(host, reference(level.id()), reference(level.ObjectPlacement.id()), np.eye(4))


def add_material(
    host: Host, name: str, elements: Sequence[Token], unit_weight: float | None, note: str | None = None
) -> None:
    """One material for the elements, with the density of a unit weight in kN/m3."""
    material = host.add("IfcMaterial", Name=label(name))
    host.add_root("IfcRelAssociatesMaterial", name, RelatedObjects=elements, RelatingMaterial=material)
    if unit_weight is not None:
        density = typed("IfcMassDensityMeasure", round(unit_weight * 1000 / GRAVITY, 3))
        value = host.add("IfcPropertySingleValue", Name="MassDensity", Description=note, NominalValue=density)
        host.add("IfcMaterialProperties", Name="Pset_MaterialCommon", Properties=[value], Material=material)


def add_elements(job: Job, building: Building, host: Host, products: Products) -> dict[str, list[str]]:
    """Add the building, and return the GlobalIds of each section's members and of each wall."""
    bodies, elements = bodies_of(job, building), _Elements(host, products)
    identities = defaultdict(list)
    for body in bodies.members:
        name, kind = body.result.member_id(body.member), body.member.kind
        entity = MEMBER_CLASSES.get(kind, "IfcMember")
        element, identity = elements.add(entity, f"{name} {kind.label}", kind.label, body.solids, body.member.parts)
        entries = values.stability([Share(body.result, (body.member,), in_plane=True)])
        host.add_properties(element, identity, STABILITY_SET, entries)
        identities[body.result.id].append(identity)
    for wall, solids in bodies.walls:
        element, identity = elements.add("IfcWall", f"{wall.id} wall", "wall", solids, wall.parts)
        host.add_properties(element, identity, DAMAGE_SET, values.damage(wall))
        identities[wall.id].append(identity)
    shares = shares_of_parts(job.sections)
    for part in bodies.rest:
        if not building.is_exact:
            _add_stand_in(job, host, products, part, building.meshes[part])
            continue
        element, identity = elements.add(
            ROLES[part.role][0], part.name, str(part.role), [building.meshes[part]], [part]
        )
        # A part that is cut has members within it, which hold the results.
        if part in shares and not any(share.in_plane and share.members for share in shares[part]):
            host.add_properties(element, identity, STABILITY_SET, values.stability(shares[part]))
    elements.finish()
    return identities


def _add_stand_in(job: Job, host: Host, products: Products, part: Part, mesh: Mesh) -> None:
    """A coarse copy of a large scan. It is marked as an overlay, because it is not fit to be analysed."""
    name = f"{part.name} (simplified)"
    proxy = products.add(
        "IfcBuildingElementProxy", name, [mesh], palette.STONE, SEE_THROUGH, Name=name, ObjectType=OVERLAY_TYPE
    )
    description = {"Analysis": "survey", "Shows": "survey", "Source": job.survey.path.name[:255]}
    host.add_properties(proxy, name, OVERLAY_SET, values.entries(OVERLAY_SET, description))


class _Elements:
    def __init__(self, host: Host, products: Products) -> None:
        self._host, self._products = host, products
        self._materials: dict[tuple[str, float], list[Token]] = defaultdict(list)

    def add(
        self, entity: str, name: str, kind: str, solids: Sequence[Mesh], parts: Sequence[Part]
    ) -> tuple[Token, str]:
        """An element made of the same stuff as its largest part, and its GlobalId."""
        main = max(parts, key=lambda part: len(part.faces), default=None)
        role, identity = main.role if main else Role.MASONRY, self._host.new_id(name)
        colour = {Role.MASONRY: palette.STONE, Role.FILL: palette.FILL}.get(role, palette.GREY)
        element = self._products.add(
            entity,
            name,
            solids,
            colour,
            SEE_THROUGH,
            GlobalId=identity,
            Name=name,
            ObjectType=kind,
            PredefinedType=enumeration("USERDEFINED"),
        )
        self._materials[ROLES[role][1] or label(name), main.unit_weight if main else DEFAULT_UNIT_WEIGHT].append(
            element
        )
        return element, identity

    def finish(self) -> None:
        self._products.contain("elements")
        for (name, unit_weight), elements in self._materials.items():
            add_material(self._host, name, elements, unit_weight, "In kg/m3, as the analysis took it: not measured.")
