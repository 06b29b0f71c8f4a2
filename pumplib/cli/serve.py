"""``pumplib serve``."""

from pumplib.cli._options import LabOption


def command(*, port: int = 8000, lab: LabOption = None) -> None:
    """Serve the built handbook to this computer only, until Ctrl+C.

    Example: `pumplib serve --port 8080`

    Parameters
    ----------
    port
        The port to listen on; 0 picks a free one.
    """
    from pumplib.api._upkeep import serve

    serve(lab, port=port)
