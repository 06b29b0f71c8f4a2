"""From a table region to meanings: each column's quantity and unit, and the conditions."""
