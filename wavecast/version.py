"""The release number, written into every output file."""

__version__ = "0.2.0"
