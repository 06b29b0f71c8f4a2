"""Changes to a lab. Each is checked first, then made completely or not at all."""
