import pytest
import trimesh

import intrados
from tests import shapes


@pytest.fixture
def analyse(tmp_path):
    """The result file of a model made of the given meshes, or of outlines drawn out to 1 m."""

    def run(*solids, study=None, names=(), **options):
        meshes = [solid if isinstance(solid, trimesh.Trimesh) else shapes.prism(solid) for solid in solids]
        path = shapes.save_obj(tmp_path / "model.obj", *meshes, names=names)
        if study:
            options["study"] = tmp_path / "study.toml"
            options["study"].write_text(study, encoding="utf-8")
        return intrados.analyse(path, **{"units": "m", "up": "z"} | options).to_dict()

    return run
