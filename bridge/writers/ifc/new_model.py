"""A new IFC4 model, in the survey frame, for a survey that came as a mesh, a cloud or a drawing."""

from collections.abc import Sequence
from datetime import UTC, datetime

import ifcopenshell
import numpy as np

from bridge.job import Job
from bridge.readers.ifc_materials import GRAVITY
from bridge.version import version
from bridge.writers.ifc.host import Host, global_id, label
from bridge.writers.ifc.products import Products
from bridge.writers.ifc.step import Token, encoded, reference, typed
from bridge.writers.provenance import dated, provenance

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
