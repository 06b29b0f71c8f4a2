"""From a table's points to runs, each of which is one curve."""
