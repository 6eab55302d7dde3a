"""Imports point one way, and a small solve imports nothing heavy."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PARTS = {"core", "queues", "strategies"}
SOLVING = {"core", "engine", "families", "io", "solver"}
MAY_IMPORT = {
    "core": {"core"},
    "queues": PARTS,
    "strategies": PARTS,
    "engine": {"core", "engine"},
    "io": {"core", "io"},
    "families": {"core", "families"},
    "solver": SOLVING,
    "testing": SOLVING | {"lab", "testing"},
    "lab": SOLVING | {"lab", "splab", "__version__"},
    "cli": SOLVING | {"lab", "testing", "cli", "splab", "__version__"},
}


def files_of(layer):
    folder = ROOT / layer if layer in ("queues", "strategies") else ROOT / "src" / "splab" / layer
    return list(folder.rglob("*.py")) or [folder.with_suffix(".py")]


def layers_imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level <= 1, f"{path} reaches out of its package by a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names if not node.level]
        yield from (name.split(".")[:2][-1] for name in names if name.split(".")[0] == "splab")


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_layer_imports_only_those_below_it(layer):
    wrong = {
        path.name: set(layers_imported_by(path)) - MAY_IMPORT[layer] for path in files_of(layer)
    }
    assert not {name: layers for name, layers in wrong.items() if layers}


def test_every_layer_has_a_rule():
    found = {path.stem for path in (ROOT / "src" / "splab").iterdir()}
    assert {name for name in found if not name.startswith("_")} - {"py"} <= set(MAY_IMPORT)


def test_a_small_solve_imports_nothing_heavy():
    script = """if True:
        import sys, splab
        for weight in 1, -1:
            assert splab.solve([(v, v + 1, weight) for v in range(9)], 0).dist[9] == 9 * weight
        print(*sys.modules)
    """
    modules = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "numpy" in modules
    assert not modules & {"matplotlib", "numba", "pandas", "pyarrow", "rich", "scipy", "typer"}


def test_every_public_name_resolves():
    import splab

    assert all(getattr(splab, name) is not None for name in [*splab.__all__, "Tlg", "DaryHeap"])
    assert not hasattr(splab, "NoSuchHeap")
