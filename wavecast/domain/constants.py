"""Physical constants in SI units, with the values that WAM and WAVEWATCH III use."""

GRAVITY = 9.806
EARTH_RADIUS = 6.371e6
AIR_OVER_WATER_DENSITY = 1.225e-3
