"""Depth, wind and boundary spectra on the model's points."""
