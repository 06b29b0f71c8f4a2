"""The pictures of ``--plot``: the readings, the curve that was used, and the answer on it."""
