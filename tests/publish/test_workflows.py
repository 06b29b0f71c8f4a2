"""The Pages workflows, as far as they can be run away from GitHub."""

import os
import subprocess
from pathlib import Path

import pytest
import yaml

from pumplib.edit.create import create_lab

WORKFLOW = Path(".github/workflows/pages.yml")


def read(root):
    """A workflow without its install step, and that step's script."""
    workflow = yaml.safe_load((root / WORKFLOW).read_text(encoding="utf-8"))
    steps = workflow["jobs"]["build"]["steps"]
    (install,) = (step for step in steps if step.get("name") == "Install pumplib")
    steps.remove(install)
    return workflow, install["run"]


@pytest.mark.parametrize("empty", [True, False])
def test_a_new_lab_publishes_as_the_project_does(tmp_path, empty):
    lab = create_lab(tmp_path / "lab", empty=empty)
    assert read(lab.root)[0] == read(Path(__file__).parents[2])[0]


@pytest.mark.skipif(os.name == "nt", reason="the step runs in bash")
@pytest.mark.parametrize(
    ("wheels", "source", "installed"),
    [
        (["0.1.0"], "", "vendor/pumplib-0.1.0-py3-none-any.whl"),
        ([], "git+https://example.org/p@v1", "pumplib @ git+https://example.org/p@v1"),
        ([], "", None),
        (["0.1.0", "0.2.0"], "", None),
    ],
)
def test_a_lab_never_installs_pumplib_by_its_bare_name(tmp_path, wheels, source, installed):
    root = create_lab(tmp_path / "lab", empty=True).root
    (root / "vendor").mkdir()
    for version in wheels:
        (root / "vendor" / f"pumplib-{version}-py3-none-any.whl").touch()
    script = 'python() { printf "%s\\n" "$@"; }\n' + read(root)[1]
    done = subprocess.run(
        ["bash", "-ec", script],
        cwd=root,
        env=os.environ | {"PUMPLIB_SOURCE": source},
        capture_output=True,
        text=True,
    )
    if installed:
        assert done.stdout.splitlines() == ["-m", "pip", "install", installed]
    else:
        assert done.returncode == 1 and "pip wheel" in done.stdout
