"""Questions asked of the archive: duty, energy, suction, selection, wear and comparison."""
