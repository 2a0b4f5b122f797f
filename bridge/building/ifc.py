"""A generated structure as an IFC4 model in metres. The same parameters always give the same bytes."""

import uuid
from collections import Counter, defaultdict
from collections.abc import Sequence

import ifcopenshell
import ifcopenshell.guid
from ifcopenshell import entity_instance as Entity

from sections.geometry import rings_of
from sections.parametric.parameters import Material
from sections.parametric.solids import DECIMALS, Element, Kind, Prism, Shell, Solid, shell_of

CLASSES = {
    Kind.ARCH: "IfcMember",
    Kind.VAULT: "IfcSlab",
    Kind.PIER: "IfcColumn",
    Kind.BUTTRESS: "IfcWall",
    Kind.PINNACLE: "IfcColumn",
    Kind.WALL: "IfcWall",
    Kind.ROOF: "IfcRoof",
    Kind.FILL: "IfcBuildingElementProxy",
}
OTHER_MATERIALS = {Kind.ROOF: Material(name="Timber"), Kind.FILL: Material(name="Earth fill")}
COLOURS = {Kind.ROOF: (0.42, 0.45, 0.5), Kind.FILL: (0.55, 0.45, 0.33)}
STONE = (0.85, 0.8, 0.69)
GRAVITY = 9.81


def ifc_file(elements: Sequence[Element], name: str, material: Material) -> bytes:
    model = _Model(name)
    uses = Counter(element.solids for element in elements)
    products = [model.add(element, is_repeated=uses[element.solids] > 1) for element in elements]
    model.contain(products)
    made_of = defaultdict(list)
    for element, product in zip(elements, products, strict=True):
        made_of[OTHER_MATERIALS.get(element.kind, material)].append(product)
    for number, (each, group) in enumerate(made_of.items()):
        model.assign(each, group, number)
    return str(model.file.to_string()).encode()


class _Model:
    def __init__(self, name: str) -> None:
        self.name = name
        self.file = file = ifcopenshell.file(schema="IFC4")
        header = file.header.file_name
        header.name, header.time_stamp = name, "2000-01-01T00:00:00"
        header.preprocessor_version, header.originating_system = "IfcOpenShell", "Intrados"
        self.origin = self._axes((0, 0, 0))
        context = file.createIfcGeometricRepresentationContext(None, "Model", 3, 1e-6, self.origin)
        self.body = file.createIfcGeometricRepresentationSubContext(
            "Body", "Model", ParentContext=context, TargetView="MODEL_VIEW"
        )
        units = [
            file.createIfcSIUnit(None, "LENGTHUNIT", None, "METRE"),
            file.createIfcSIUnit(None, "PLANEANGLEUNIT", None, "RADIAN"),
        ]
        whole = file.createIfcProject(
            self._id("IfcProject"),
            None,
            name,
            RepresentationContexts=[context],
            UnitsInContext=file.createIfcUnitAssignment(units),
        )
        placement = None
        for kind, label in (("IfcSite", "Site"), ("IfcBuilding", name), ("IfcBuildingStorey", "Ground")):
            placement = file.createIfcLocalPlacement(placement, self.origin)
            part = file.create_entity(kind, self._id(kind), Name=label, ObjectPlacement=placement)
            file.createIfcRelAggregates(self._id(f"in {kind}"), None, None, None, whole, [part])
            whole = part
        self.storey = whole
        self.maps: dict[tuple[Solid, ...], Entity] = {}
        self.styles: dict[tuple[float, float, float], Entity] = {}
        self.identity = file.createIfcCartesianTransformationOperator3D(LocalOrigin=self.origin.Location)

    def _id(self, key: str) -> str:
        return str(ifcopenshell.guid.compress(uuid.uuid5(uuid.NAMESPACE_OID, f"intrados build/{self.name}/{key}").hex))

    def _axes(self, place: Sequence[float], *directions: Sequence[float]) -> Entity:
        point = self.file.createIfcCartesianPoint([round(float(value), DECIMALS) for value in place])
        axes = [self.file.createIfcDirection([float(value) for value in each]) for each in directions]
        return self.file.createIfcAxis2Placement3D(point, *axes)

    def add(self, element: Element, *, is_repeated: bool) -> Entity:
        file = self.file
        if not is_repeated:
            shape = self._shape(element)
        else:
            if element.solids not in self.maps:
                self.maps[element.solids] = file.createIfcRepresentationMap(self.origin, self._shape(element))
            item = file.createIfcMappedItem(self.maps[element.solids], self.identity)
            shape = file.createIfcShapeRepresentation(self.body, "Body", "MappedRepresentation", [item])
        axes = self._axes((0, element.shift, 0)) if element.shift else self.origin
        return file.create_entity(
            CLASSES[element.kind],
            self._id(element.name),
            Name=element.name,
            ObjectType=element.kind.name.title(),
            PredefinedType="USERDEFINED",
            ObjectPlacement=file.createIfcLocalPlacement(self.storey.ObjectPlacement, axes),
            Representation=file.createIfcProductDefinitionShape(None, None, [shape]),
        )

    def _shape(self, element: Element) -> Entity:
        """One representation holds one type of item, so a prism beside a mesh becomes a mesh too."""
        swept = [solid for solid in element.solids if isinstance(solid, Prism)]
        if len(swept) == len(element.solids):
            kind, items = "SweptSolid", [self._extrusion(prism) for prism in swept]
        else:
            kind, items = "Tessellation", [self._face_set(shell_of(solid)) for solid in element.solids]
        for item in items:
            self.file.createIfcStyledItem(item, [self._style(COLOURS.get(element.kind, STONE))])
        return self.file.createIfcShapeRepresentation(self.body, "Body", kind, items)

    def _extrusion(self, prism: Prism) -> Entity:
        file, curves = self.file, []
        for ring in rings_of(prism.outline):
            segment = file.createIfcLineIndex([*range(1, len(ring) + 1), 1])
            points = file.createIfcCartesianPointList2D(ring.round(DECIMALS).tolist())
            curves.append(file.createIfcIndexedPolyCurve(points, [segment], False))
        if len(curves) == 1:
            profile = file.createIfcArbitraryClosedProfileDef("AREA", None, curves[0])
        else:
            profile = file.createIfcArbitraryProfileDefWithVoids("AREA", None, curves[0], curves[1:])
        if prism.along == "x":
            position = self._axes((prism.near, 0, 0), (1, 0, 0), (0, 1, 0))
        else:
            position = self._axes((0, prism.far, 0), (0, -1, 0), (1, 0, 0))
        depth = round(prism.far - prism.near, DECIMALS)
        return file.createIfcExtrudedAreaSolid(profile, position, file.createIfcDirection([0.0, 0.0, 1.0]), depth)

    def _face_set(self, shell: Shell) -> Entity:
        points = self.file.createIfcCartesianPointList3D(shell.vertices.tolist())
        return self.file.createIfcTriangulatedFaceSet(points, None, True, (shell.faces + 1).tolist())

    def _style(self, colour: tuple[float, float, float]) -> Entity:
        if colour not in self.styles:
            shading = self.file.createIfcSurfaceStyleShading(self.file.createIfcColourRgb(None, *colour), 0.0)
            self.styles[colour] = self.file.createIfcSurfaceStyle(None, "BOTH", [shading])
        return self.styles[colour]

    def contain(self, products: list[Entity]) -> None:
        self.file.createIfcRelContainedInSpatialStructure(self._id("contents"), None, None, None, products, self.storey)

    def assign(self, material: Material, products: list[Entity], number: int) -> None:
        file = self.file
        entity = file.createIfcMaterial(material.name)
        file.createIfcRelAssociatesMaterial(self._id(f"material {number}"), None, None, None, products, entity)
        if material.unit_weight_kN_m3:
            density = file.createIfcMassDensityMeasure(round(1000 * material.unit_weight_kN_m3 / GRAVITY, 2))
            value = file.createIfcPropertySingleValue("MassDensity", None, density)
            file.createIfcMaterialProperties("Pset_MaterialCommon", None, [value], entity)
