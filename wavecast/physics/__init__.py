"""One file for each published scheme, the table of packages, and the source integrator."""
