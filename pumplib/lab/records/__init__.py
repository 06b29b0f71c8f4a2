"""The TOML records of labdata, as checked models."""
