"""From a grid to table regions: where the headers, the points and the other lines are."""
