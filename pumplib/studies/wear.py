"""A campaign's wear trend, brought back from the archive's rows."""

from pumplib.analysis.wear import DROPS
from pumplib.archive.query import Archive
from pumplib.errors import InputError
from pumplib.physics.constants import HOUR
from pumplib.physics.regression import Line, fit_line


def wear_trend(
    archive: Archive, campaign_id: str, quantity: str, *, pump_id: str | None = None
) -> Line:
    """One drop of the table ``wear`` as a fraction, fitted against exposure in seconds.

    Parameters
    ----------
    archive
        The archive that holds the campaign.
    campaign_id
        A campaign whose variable is exposure, with three runs or more.
    quantity
        The drop's column, such as ``"head_drop_pct"``.
    pump_id
        The pump. It is needed only where the campaign wore several.
    """
    if quantity not in DROPS:
        raise InputError(f"{quantity!r} is not a drop of wear. Use {', '.join(DROPS)}.")
    _, rows = archive.rows(
        f"""SELECT pump_id, exposure_h * {HOUR}, {quantity} / 100 FROM wear
            WHERE campaign_id = ? AND pump_id = coalesce(?, pump_id) AND {quantity} IS NOT NULL""",
        [campaign_id, pump_id],
    )
    if len(pumps := sorted({row[0] for row in rows})) > 1:
        raise InputError(f"{campaign_id!r} wore several pumps. Name one: {', '.join(pumps)}.")
    if len(rows) < 3:
        raise InputError(
            f"A trend needs {quantity} from three runs or more, and {campaign_id!r} has "
            f'{len(rows)}. The campaign must have variable = "exposure", and each run an exposure.'
        )
    return fit_line([row[1] for row in rows], [row[2] for row in rows])
