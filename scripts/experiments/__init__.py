"""The experiments of the validation page. Each function gives one of its tables."""
