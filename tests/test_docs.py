import inspect
import re
import runpy
import tomllib
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).parent.parent


def test_generated_pages_are_current():
    for path, text in runpy.run_path(ROOT / "docs" / "generate.py")["pages"]().items():
        assert path.read_text(encoding="utf-8") == text, f"run `make docs`: {path.name} is stale"


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        prose = re.sub(r"(`+).*?\1", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", prose):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


def test_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [p.name for p in ROOT.glob("docs/*.md") if f"docs/{p.name}" not in readme] == []


def public_functions():
    """Each public function and method, with the docstring that should explain its arguments."""
    for module, names in tomllib.loads((ROOT / "docs/public.toml").read_text("utf-8")).items():
        for name in names:
            item = getattr(import_module(module), name)
            if not inspect.isclass(item):
                yield f"{module}.{name}", item
                continue
            for member in vars(item):
                if member[0] != "_" and inspect.isroutine(method := getattr(item, member)):
                    yield f"{module}.{name}.{member}", method


def test_public_functions_explain_each_argument():
    missing = {}
    for name, function in public_functions():
        if not callable(function):
            continue
        section = (inspect.getdoc(function) or "").partition("Parameters\n----------\n")[2]
        explained = set(re.findall(r"\w+", " ".join(re.findall(r"^\S.*", section, re.MULTILINE))))
        arguments = list(inspect.signature(function).parameters)
        # The front door's methods call their own object `run`, `baseline` or `lab`.
        if arguments[:1] == ["self"] or name.startswith(("pumplib.Run.", "pumplib.Lab.")):
            del arguments[0]
        if lacking := [argument for argument in arguments if argument not in explained]:
            missing[name] = lacking
    assert not missing, missing
