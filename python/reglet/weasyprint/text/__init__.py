"""Holds `fonts`, as WeasyPrint does."""
