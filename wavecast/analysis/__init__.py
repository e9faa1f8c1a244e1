"""Working with finished runs."""
