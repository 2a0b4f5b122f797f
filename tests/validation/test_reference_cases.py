import pytest

from tests.validation.page import AREAS, area


@pytest.mark.parametrize("name", AREAS)
def test_every_reference_case_is_within_its_tolerance(name, tmp_path):
    rows = area(name).cases(tmp_path)
    assert any(row.below is not None for row in rows)
    assert [row for row in rows if not row.holds] == []
