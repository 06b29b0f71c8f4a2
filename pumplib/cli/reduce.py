"""``pumplib reduce``."""

from pathlib import Path

from pumplib.cli import _sheets
from pumplib.cli._options import FormatOption, LabOption, PlotOption, keywords
from pumplib.cli._output import print_result


def command(
    file: Path,
    /,
    *,
    set: _sheets.SetOption = None,
    column: _sheets.ColumnOption = None,
    sheet: _sheets.WorksheetOption = None,
    decimal: _sheets.DecimalOption = None,
    kind: _sheets.KindOption = None,
    logger: _sheets.LoggerOption = None,
    rows: _sheets.RowsOption = None,
    split_by: _sheets.SplitByOption = None,
    all_sheets: _sheets.AllSheetsOption = None,
    time_format: _sheets.TimeFormatOption = None,
    encoding: _sheets.EncodingOption = None,
    rig: str | None = None,
    plot: PlotOption = None,
    format: FormatOption = "table",
    lab: LabOption = None,
) -> None:
    """Print one sheet's points. It needs no lab, and stores nothing.

    Example: `pumplib reduce essai.xlsx --set speed=2900rpm`

    Parameters
    ----------
    file
        CSV, text, XLSX, XLS, ODS, EPANET, LVM or TDMS.
    rig
        Use this rig's columns and conditions. Only this needs a lab.
    """
    from pumplib.api._read import read_all, reduce

    result = reduce(lab, file, plot=plot, **keywords(read_all, locals()))
    print_result(result, format)
