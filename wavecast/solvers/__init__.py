"""Moving energy in space and direction."""
