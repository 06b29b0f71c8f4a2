"""Changes to a lab. Each is tried first, then made whole or not at all."""
