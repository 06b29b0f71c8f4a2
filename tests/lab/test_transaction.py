"""A change of several files, when the system refuses one of them."""

from pathlib import Path

import pytest

from pumplib.errors import PumplibError
from pumplib.lab.transaction import commit_files, finish_commit


@pytest.mark.parametrize(
    ("locked", "message", "text"),
    [("a.toml", "Nothing was changed", "old"), ("b.toml", "The change is saved", "new")],
)
def test_two_files_change_together_or_not_at_all(synthetic, monkeypatch, locked, message, text):
    names, replace = ["pumps/a.toml", "pumps/b.toml"], Path.replace
    for name in names:
        synthetic.write(name, "old")

    def refusing(source, target):
        if target.name == locked:
            raise PermissionError(13, "Permission denied")
        return replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", refusing)
        with pytest.raises(PumplibError, match=message):
            commit_files(synthetic.lab, dict.fromkeys(names, b"new"))
    finish_commit(synthetic.lab)
    assert [(synthetic.lab.data / name).read_text() for name in names] == [text, text]
