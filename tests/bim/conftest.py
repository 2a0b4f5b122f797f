from types import SimpleNamespace

import ifcopenshell
import pytest

from tests.bim import models

KINDS = [(schema, unit) for schema in ("IFC2X3", "IFC4", "IFC4X3") for unit in ("mm", "m", "ft")]


def _portal(folder, schema, unit, **options):
    source = models.portal(folder / "portal.ifc", schema, unit, **options)
    job, output = models.analysed(source, folder / "out")
    return SimpleNamespace(source=source, job=job, output=output, file=ifcopenshell.open(output), unit=unit)


@pytest.fixture(scope="session")
def portals(tmp_path_factory):
    """The portal, annotated, in every schema and unit. Tests must not change them."""
    return {kind: _portal(tmp_path_factory.mktemp("portal"), *kind) for kind in KINDS}


@pytest.fixture(params=KINDS, ids="-".join)
def portal(request, portals):
    return portals[request.param]


@pytest.fixture(params=[("IFC2X3", "mm"), ("IFC4", "m"), ("IFC4X3", "ft")], ids="-".join)
def each_schema(request, portals):
    return portals[request.param]


@pytest.fixture(scope="session")
def thin_portal(tmp_path_factory):
    """A ring of a twentieth of its radius: a semicircle needs a tenth."""
    return _portal(tmp_path_factory.mktemp("thin"), "IFC4", "mm", ring=0.1, far=False)
