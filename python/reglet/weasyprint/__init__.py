"""WeasyPrint's calls, answered by Reglet: `from reglet.weasyprint import HTML, CSS`.

What cannot be honoured raises an exception or gives a warning. Warnings about a document go to the logger "weasyprint".
"""

from ._document import DEFAULT_OPTIONS, HTML, LOGGER, Document, Page
from ._inputs import CSS, Attachment
from .urls import default_url_fetcher

#: The release of WeasyPrint that these calls are those of.
VERSION = __version__ = "70.0"

__all__ = [
    "CSS",
    "DEFAULT_OPTIONS",
    "HTML",
    "LOGGER",
    "VERSION",
    "Attachment",
    "Document",
    "Page",
    "default_url_fetcher",
]
