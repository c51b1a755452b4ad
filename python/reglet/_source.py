"""Where a document comes from."""

import os
from typing import NamedTuple

StrPath = str | os.PathLike[str]


class Source(NamedTuple):
    """The file at `path`, or something else that is read as if it lay there."""

    path: str
    text: str | None = None
    data: bytes | None = None
    url: str | None = None
    base_url: str | None = None


def is_url(text: str) -> bool:
    scheme, colon, _ = text.partition(":")
    # A single letter is a Windows drive.
    return bool(colon) and len(scheme) > 1 and scheme.replace("+", "").replace("-", "").isalnum()


def source_of(html: str | bytes | None, path: StrPath | None, base: StrPath | None) -> Source:
    if (html is None) == (path is None):
        raise TypeError("give either html= or path=")
    start = None if base is None else os.fspath(base)
    if path is not None:
        return Source(os.fspath(path), base_url=None if start is None else as_url(start))
    name, base_url = "<html>", None
    if start is not None and is_url(start):
        base_url = start
    elif start is not None:
        name = os.path.join(os.path.dirname(start) if os.path.isfile(start) else start, name)
    if isinstance(html, str):
        return Source(name, text=html, base_url=base_url)
    return Source(name, data=html, base_url=base_url)


def as_url(place: str) -> str:
    """A URL stays as it is. That of a folder ends in a slash."""
    if is_url(place):
        return place
    from pathlib import Path  # It is slow to import, and seldom needed.

    url = Path(os.path.abspath(place)).as_uri()
    return url.rstrip("/") + "/" if os.path.isdir(place) else url
