"""From files as people save them to typed readings.

The steps, in order:

1. ``_files`` decodes a file into grids of text.
2. ``_layout`` finds the tables in a grid.
3. ``_metadata`` reads the title, date and conditions around a table.
4. ``_columns`` maps each header to a quantity and a unit, and parses the numbers.
5. ``_resolver`` decides the ambiguous columns, or asks the user.
6. ``_points`` splits a table into runs, and ``_steady`` averages a logger's samples.

``_parse`` runs steps 1 to 5, and ``reader`` builds a ``Sheet`` for each run.
"""
