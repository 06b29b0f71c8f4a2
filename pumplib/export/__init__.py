"""The archive in other programs' formats: EPANET, Excel and Parquet."""

from pumplib.export._epanet import epanet_input, export_epanet
from pumplib.export._parquet import export_parquet
from pumplib.export._xlsx import export_xlsx

__all__ = ["epanet_input", "export_epanet", "export_parquet", "export_xlsx"]
