import shutil
from pathlib import Path

import pytest
import yaml

from pumplib.lab.folder import LabFolder
from pumplib.publish import build_site

SAMPLE = Path(__file__).parent / "book"


class BookLab:
    """A lab with no runs, and a book to build."""

    def __init__(self, root):
        self.root = root
        self.progress = []
        self.write("labdata/lab.toml", 'format = 1\nname = "Test lab"\n')
        self.lab = LabFolder.find(root)

    def write(self, name, text):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")

    def chapters(self, **texts):
        """Make the book consist of a front page and these chapters, each under a title."""
        config = yaml.safe_load((SAMPLE / "_quarto.yml").read_text(encoding="utf-8"))
        config["book"] = {"title": "Tiny", "chapters": [f"{n}.qmd" for n in ["index", *texts]]}
        del config["bibliography"]
        self.write("_quarto.yml", yaml.safe_dump(config))
        self.write("index.qmd", "# Welcome {.unnumbered}\n")
        for name, text in texts.items():
            self.write(f"{name}.qmd", f"# Chapter {name}\n\n{text}\n")

    def build(self, engine="embedded"):
        self.progress.clear()
        return build_site(self.lab, engine=engine, report=self.progress.append)

    def page(self, name):
        return (self.root / "_book" / name).read_text(encoding="utf-8")


@pytest.fixture
def tiny(tmp_path, monkeypatch):
    """A lab whose embedded builds skip the web assets, which take seconds to bundle."""
    monkeypatch.setattr("pumplib.publish.embedded.write_extras", lambda *_, **__: [])
    return BookLab(tmp_path / "tiny lab")


@pytest.fixture(
    scope="session", params=["embedded", pytest.param("quarto", marks=pytest.mark.quarto)]
)
def engine(request):
    if request.param == "quarto" and not shutil.which("quarto"):
        pytest.skip("Quarto is not on PATH")
    return request.param


@pytest.fixture(scope="session")
def sample(engine, tmp_path_factory):
    """The sample book, built from a fresh copy by each engine."""
    lab = BookLab(shutil.copytree(SAMPLE, tmp_path_factory.mktemp(engine) / "lab"))
    lab.build(engine)
    return lab
