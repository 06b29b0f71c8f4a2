"""Rows for sources, pumps, rigs and campaigns."""

from collections.abc import Sequence

from pumplib.analysis.drops import varied_condition
from pumplib.archive.tables import TableRows
from pumplib.lab.columns import to_columns
from pumplib.lab.labdata import LabData
from pumplib.lab.run import RunData
from pumplib.sheets.quantities import parse_condition


def lab_rows(data: LabData) -> TableRows:
    """One row a record, naming the file it came from."""
    yield "sources", [{"source": key, **s.model_dump()} for key, s in data.sources.items()]
    for key, pump in data.pumps.items():
        impeller = pump.conditions.get("impeller")
        diameter = parse_condition("impeller", impeller).si if impeller else None
        row = pump.model_dump(include={"name", "maker", "description", "source"})
        row |= {"pump_id": key} | to_columns(impeller=diameter)
        yield "pumps", [row | {"file": f"labdata/pumps/{key}.toml"}]
        yield "pump_facts", [{"pump_id": key, "fact": f, "value": v} for f, v in pump.facts.items()]
    for key, rig in data.rigs.items():
        row = rig.model_dump(include={"name", "location", "description", "source"})
        yield "rigs", [row | {"rig_id": key, "file": f"labdata/rigs/{key}.toml"}]


def campaign_rows(campaign_id: str, runs: Sequence[RunData], data: LabData) -> TableRows:
    """The campaign's own row, which may take its variable from its runs."""
    campaign = data.campaigns[campaign_id]
    row = campaign.model_dump(include={"title", "description", "source"})
    row |= {"campaign_id": campaign_id, "variable": campaign.variable or varied_condition(runs)}
    yield "campaigns", [row | {"file": f"labdata/campaigns/{campaign_id}.toml"}]
