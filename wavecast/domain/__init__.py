"""The spatial grid, the spectral grid, dispersion, and parameters of a spectrum. No files."""
