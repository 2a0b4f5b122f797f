"""The import rules: `sections` is geometry and mechanics alone, and a model passes through in one direction."""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
OUTSIDE = {"bridge", "intrados", "ifcopenshell", "typer", "rich", "pathlib", "os", "subprocess"}


def reaches_outside(node):
    if isinstance(node, ast.Import):
        return any(alias.name.split(".")[0] in OUTSIDE for alias in node.names)
    if isinstance(node, ast.ImportFrom):
        return (node.module or "").split(".")[0] in OUTSIDE
    return isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("open", "print")


def test_sections_knows_nothing_of_files_or_the_command_line():
    files = list((ROOT / "sections").rglob("*.py"))
    assert files
    trees = {path: ast.parse(path.read_text("utf-8")) for path in files}
    assert [
        (path.name, node.lineno) for path, tree in trees.items() for node in ast.walk(tree) if reaches_outside(node)
    ] == []


def test_no_package_imports_one_that_leads_back_to_it():
    needs = {}
    for path in (*ROOT.glob("sections/**/*.py"), *ROOT.glob("bridge/**/*.py")):
        own = path.relative_to(ROOT).with_suffix("").parts[:2]
        imports = [node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.ImportFrom)]
        needs.setdefault(own, set()).update({tuple(node.module.split(".")[:2]) for node in imports} - {own})
    order = list(graphlib.TopologicalSorter(needs).static_order())
    stages = [order.index(("sections", stage)) for stage in ("survey", "cutting", "members", "stability", "results")]
    assert stages == sorted(stages)


def test_the_command_line_starts_without_the_heavy_libraries():
    code = "import sys, intrados, bridge.cli, bridge.batch.running\n"
    code += "print({'numpy', 'ifcopenshell', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "set()"
