"""``pumplib serve``."""

import sys
from contextlib import suppress

from pumplib.cli._options import LabOption
from pumplib.lab.folder import LabFolder
from pumplib.publish.server import site_server


def command(*, port: int = 8000, lab: LabOption = None) -> None:
    """Serve the built handbook to this computer only, until Ctrl+C.

    Example: `pumplib serve --port 8080`

    Parameters
    ----------
    port
        The port to listen on; 0 picks a free one.
    """
    with site_server(LabFolder.find(lab), port) as server, suppress(KeyboardInterrupt):
        address = f"http://127.0.0.1:{server.server_port}/"
        print(f"The handbook is at {address} (Ctrl+C stops it).", file=sys.stderr, flush=True)
        server.serve_forever()
