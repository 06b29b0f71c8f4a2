from pathlib import Path

import pytest

from tests.browser.conftest import BOOK, unavailable

PAGES = Path(__file__).parents[1] / "fixtures" / "surface-0.1" / "pages.txt"


@pytest.mark.browser
def test_every_released_address_is_still_built():
    if not BOOK.is_dir():
        unavailable("The handbook is not built.")
    addresses = PAGES.read_text(encoding="utf-8").splitlines()
    assert [address for address in addresses if not (BOOK / address).is_file()] == []
