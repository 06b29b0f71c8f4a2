"""Conventional values, exact by definition."""

STANDARD_GRAVITY = 9.80665  # m/s²
STANDARD_ATMOSPHERE = 101_325.0  # Pa
ZERO_CELSIUS = 273.15  # K
RPM = 0.10471975511965977  # rad/s in one revolution a minute: 2π/60
HOUR = 3600.0  # s
M3H = 1 / HOUR  # m³/s in one m³/h
KWH = 1e3 * HOUR  # J
