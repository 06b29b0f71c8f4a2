import shutil
from pathlib import Path

import pytest

from pumplib import open_archive
from pumplib.cli import main
from pumplib.lab.folder import LabFolder

ROOT = Path(__file__).parent.parent


def copy_reference_lab(folder):
    ignore = shutil.ignore_patterns("archive.duckdb*", ".*")
    shutil.copytree(ROOT / "labdata", folder / "labdata", ignore=ignore)
    return LabFolder.find(folder)


@pytest.fixture(scope="session")
def reference(tmp_path_factory):
    """The archive of the shipped data, built once from a copy. Do not change its lab."""
    with open_archive(copy_reference_lab(tmp_path_factory.mktemp("reference"))) as archive:
        yield archive


@pytest.fixture
def reference_copy(tmp_path):
    """A copy of the shipped lab, free to change."""
    return copy_reference_lab(tmp_path)


class SyntheticLab:
    """A lab of made-up runs on one pump, `p`."""

    def __init__(self, root):
        self.root = root
        self.write("lab.toml", 'format = 1\nname = "Synthetic lab"\n')
        self.write("pumps/p.toml", 'name = "Synthetic pump"\n')
        self.lab = LabFolder.find(root)

    def write(self, name, text):
        path = self.root / "labdata" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")

    def run(self, run_id, columns, toml="", kind="performance"):
        """`columns` maps headers such as `flow [m3/h]` to values."""
        rows = enumerate(zip(*columns.values(), strict=True), 1)
        lines = [["point", *columns], *([point, *row] for point, row in rows)]
        text = "".join(",".join(map(str, line)) + "\n" for line in lines)
        self.write(f"runs/{run_id}/readings.csv", text)
        self.write(f"runs/{run_id}/run.toml", f'kind = "{kind}"\npump = "p"\n{toml}')

    def open(self):
        return open_archive(self.lab)


@pytest.fixture
def synthetic(tmp_path):
    return SyntheticLab(tmp_path / "synthetic")


@pytest.fixture
def cli(capsys):
    """Run a command in this process; returns its exit code, stdout and stderr."""

    def run(*arguments):
        capsys.readouterr()
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run
