"""From a file's bytes to grids of cells: formats, encodings and limits."""
