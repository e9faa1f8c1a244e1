"""Fitting config keys to buoys."""
