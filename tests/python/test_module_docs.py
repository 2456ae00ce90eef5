"""The package's stubs, its docstrings and its notebook hold."""

import doctest
import inspect
import shutil
import subprocess
import sys

import nbclient
import nbformat
import pytest
from support import ROOT

import passband


def test_the_stubs_are_those_of_the_compiled_module(tmp_path):
    program = [sys.executable, "-m", "mypy.stubtest", "--mypy-config-file", "mypy.ini"]
    (tmp_path / "mypy.ini").write_text("[mypy]\nignore_missing_imports = true\n")
    outcome = subprocess.run([*program, "passband._native"], cwd=tmp_path, capture_output=True)
    assert outcome.returncode == 0, outcome.stdout.decode()


PUBLIC = [
    getattr(module, name) for module in (passband, passband.physics) for name in module.__all__
]
WITH_EXAMPLES = [passband, passband.Result, passband.physics.CodedMode]
WITH_EXAMPLES += filter(inspect.isfunction, PUBLIC)


@pytest.mark.parametrize("item", WITH_EXAMPLES, ids=lambda item: item.__name__)
def test_the_example_of_a_docstring_holds(item, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "scenarios", tmp_path / "scenarios")
    monkeypatch.chdir(tmp_path)
    names = vars(passband.physics) | {"passband": passband}
    test = doctest.DocTestParser().get_doctest(inspect.getdoc(item), names, item.__name__, None, 0)
    outcome = doctest.DocTestRunner().run(test)
    assert outcome.attempted > 0 and outcome.failed == 0


def test_the_notebook_shows_a_summary_and_two_plots():
    notebook = nbformat.read(ROOT / "examples/outages.ipynb", as_version=4)
    place = {"metadata": {"path": str(ROOT / "examples")}}
    nbclient.NotebookClient(notebook, timeout=120, resources=place).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    kinds = [kind for output in outputs for kind in output.get("data", {})]
    assert (kinds.count("text/html"), kinds.count("image/png")) == (1, 2)
    assert not [output for output in outputs if "Warning" in output.get("text", "")]
