"""From files as people save them to typed readings.

Each stage passes plain data to the next, and imports none that comes after it:

1. ``_grids`` decodes a file's bytes into grids of cells.
2. ``_regions`` finds the tables in a grid.
3. ``_meanings`` gives each column its quantity and unit, and reads the conditions around it.
4. ``_runs`` parts a table's points into runs, each of which is one curve.

What a stage cannot decide becomes a ``Question``. ``reader`` runs the stages, raises all the
questions at once, and builds a ``Sheet`` for each run.
"""
