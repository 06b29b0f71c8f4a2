"""Serve a built handbook on the loopback interface."""

from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from pumplib.errors import InputError
from pumplib.lab.folder import LabFolder
from pumplib.publish.site import SITE


class _Handler(SimpleHTTPRequestHandler):
    def end_headers(self) -> None:
        # A rebuilt page must not be hidden by the browser's copy.
        self.send_header("Cache-Control", "no-cache")
        super().end_headers()

    def log_request(self, code: int | str = "-", size: int | str = "-") -> None:
        """Only errors are worth a line."""


def site_server(lab: LabFolder, port: int) -> ThreadingHTTPServer:
    """A server that is bound, but not yet serving."""
    site = lab.root / SITE
    if not (site / "index.html").is_file():
        raise InputError(f"There is no handbook in {site}. Build it with `pumplib site`.")
    try:
        return ThreadingHTTPServer(("127.0.0.1", port), partial(_Handler, directory=str(site)))
    except (OSError, OverflowError) as error:
        raise InputError(f"Cannot listen on port {port}: {error}. Try another --port.") from None
