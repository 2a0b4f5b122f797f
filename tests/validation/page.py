"""Write docs/validation.md: python -m tests.validation.page"""

import importlib
import tempfile
from pathlib import Path

HERE = Path(__file__).parent
AREAS = sorted(
    (path.stem for path in HERE.glob("*.py") if "\nTITLE = " in path.read_text("utf-8")),
    key=lambda name: (name != "masonry", name),
)
INTRODUCTION = """\
# Validation

Every reference case, with its source and what Intrados obtains. `python -m tests.validation.page` writes this page,
and the test suite asserts each row that has a tolerance. A row without one is a comparison: a measurement, or a
case that is known not to match.
"""


def area(name):
    return importlib.import_module(f"tests.validation.{name}")


def _line(row):
    allowed = ""
    if row.below is not None:
        allowed = f"±{row.above:.2g}" if row.below == row.above else f"−{row.below:.2g} to +{row.above:.2g}"
        allowed += "" if row.holds else " **missed**"
    off = f"{round(100 * (row.obtained / row.expected - 1), 1) + 0:+.1f} %" if row.expected else ""
    return (
        f"| {row.case} | {row.quantity} | {row.source} | {row.expected:.5g} | {row.obtained:.5g} | {off} | {allowed} |"
    )


def page():
    lines = [INTRODUCTION]
    for module in map(area, AREAS):
        with tempfile.TemporaryDirectory() as folder:
            rows = module.cases(Path(folder))
        lines += [f"## {module.TITLE}\n", f"{module.NOTE}\n"]
        lines += [
            "| Case | Quantity | Source | Expected | Obtained | Off by | Tolerance |",
            "|---|---|---|--:|--:|--:|---|",
        ]
        lines += [*map(_line, rows), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    (HERE.parents[1] / "docs" / "validation.md").write_text(page(), encoding="utf-8")
