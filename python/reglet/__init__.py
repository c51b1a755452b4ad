"""Reglet turns HTML and CSS into PDF and SVG, and shows how it built every line.

>>> pdf = reglet.render(html="<p>Hello")
>>> engine = reglet.Engine(page_size="A5")
>>> engine.lay_out(html="<p>Hello").page_count
1
"""

from ._engine import Document, Engine, render
from ._messages import DocumentWarning, Error
from ._native import VERSION

__version__ = VERSION
__all__ = ["Document", "DocumentWarning", "Engine", "Error", "render"]
