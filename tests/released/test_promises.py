"""What users stored with a release, and programs written against it, keep working."""

import json
from importlib import resources
from pathlib import Path

import jsonschema
import pytest

import intrados

HERE = Path(__file__).parent
STORED = json.loads((HERE / "results_0.1.0.json").read_text("utf-8"))


def keys(value, path=""):
    if isinstance(value, dict):
        return {f"{path}/{key}" for key in value}.union(*(keys(each, f"{path}/{key}") for key, each in value.items()))
    return set().union(*(keys(each, path) for each in value)) if isinstance(value, list) else set()


@pytest.fixture(scope="module")
def analysis():
    options = {"planes": ["y=0.45"], "width": 0.9, "units": "m", "up": "z", "thickness": None}
    return intrados.analyse(HERE / "arcade.obj", study=HERE / "study_0.1.0.toml", **options)


def test_a_stored_result_file_meets_today_s_schema():
    schema = json.loads((resources.files("bridge.writers") / "results.schema.json").read_text("utf-8"))
    assert list(jsonschema.Draft202012Validator(schema).iter_errors(STORED)) == []


def test_a_stored_study_still_gives_every_key_that_it_gave(analysis):
    assert keys(STORED) - keys(analysis.to_dict()) == set()


def test_the_public_names_are_all_there(analysis):
    assert set(intrados.__all__) >= {"analyse", "Analysis", "SectionSummary", "MemberSummary", "InputError"}
    section = analysis.sections[0]
    assert set(vars(section)) >= {
        "id", "verdict", "reason", "assumptions", "geometric_factor", "seismic_coefficient", "live_load_factor",
        "width_m", "weight_kN", "members",
    }  # fmt: skip
    assert set(vars(section.members[0])) >= {
        "id", "kind", "span_m", "rise_m", "thickness_m", "height_m", "weight_kN", "thrust_min_kN", "thrust_max_kN",
        "ifc_elements",
    }  # fmt: skip
