"""WeasyPrint's font configuration."""


class FontConfiguration:
    """Reglet needs none: every `@font-face` rule works without it."""
