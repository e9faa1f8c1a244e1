"""Physical constants in SI units, with the values that WAM and WAVEWATCH III use."""

GRAVITY = 9.806
EARTH_RADIUS = 6.371e6
EARTH_ROTATION = 7.292e-5
AIR_DENSITY = 1.225
AIR_OVER_WATER_DENSITY = 1.225e-3
