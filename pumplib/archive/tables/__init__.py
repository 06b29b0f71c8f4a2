"""The rows of the archive. ``schema/NN_name.sql`` is filled by the module ``name`` here.

A module defines any of three hooks, each yielding ``(table, rows)``:

- ``lab_rows(data)``: from the lab's records alone, reading no run.
- ``run_rows(run, data)``: from one run. Its tables have a ``run_id`` column.
- ``campaign_rows(campaign_id, runs, data)``: from a campaign's runs. Its tables have a
  ``campaign_id`` column.

``rows`` is a list of dicts by column name. NaN and None both become NULL.
"""

from collections.abc import Iterator
from typing import TypeAlias

from pumplib.lab.columns import Row

TableRows: TypeAlias = Iterator[tuple[str, list[Row]]]
