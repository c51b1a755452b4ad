"""The ways in which WeasyPrint's callers name a document, a sheet or an attachment."""

import os
import warnings
from dataclasses import dataclass
from typing import IO, Any
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

from .._source import StrPath, as_url, is_url
from .urls import Fetcher, URLFetchingError, fetch_bytes


def ignore(option: str) -> None:
    warnings.warn(f"{option} is not supported by Reglet, and has no effect", stacklevel=4)


def path_of(url: str | None) -> str | None:
    return url2pathname(urlsplit(url).path) if url and url.startswith("file:") else None


@dataclass
class Content:
    """What was given, or the URL that it is still to be fetched from."""

    body: str | bytes | None
    url: str | None
    base_url: str | None

    @classmethod
    def select(
        cls,
        guess: Any,
        filename: StrPath | None,
        url: str | None,
        file_obj: IO[Any] | None,
        string: str | bytes | None,
        base_url: StrPath | None,
        encoding: str | None = None,
    ) -> "Content":
        given = [source for source in (guess, filename, url, file_obj, string) if source is not None]
        if len(given) != 1:
            raise TypeError(f"Expected exactly one source, got {len(given)}")
        if hasattr(guess, "read"):
            file_obj = guess
        elif isinstance(guess, str) and is_url(guess):
            url = guess
        elif guess is not None:
            filename = guess
        filename = filename or path_of(url)
        body = string
        if filename is not None:
            url = as_url(os.fspath(filename))
            with open(filename, "rb") as file:
                body = file.read()
        elif file_obj is not None:
            body, name = file_obj.read(), getattr(file_obj, "name", None)
            url = as_url(name) if isinstance(name, str) and not name.startswith("<") else None
        if encoding and isinstance(body, bytes):
            body = body.decode(encoding, "replace")
        return cls(body, url, url if base_url is None else as_url(os.fspath(base_url)))


class CSS:
    """A user sheet, for `stylesheets=`."""

    def __init__(
        self,
        guess: Any = None,
        filename: StrPath | None = None,
        url: str | None = None,
        file_obj: IO[Any] | None = None,
        string: str | bytes | None = None,
        encoding: str | None = None,
        base_url: StrPath | None = None,
        url_fetcher: Fetcher | None = None,
        media_type: str = "print",
        font_config: object = None,
        counter_style: object = None,
    ) -> None:
        self._content = Content.select(guess, filename, url, file_obj, string, base_url, encoding)
        self._url_fetcher = url_fetcher
        self.base_url = self._content.base_url


class Attachment:
    """A file for the PDF to carry, for `attachments=`."""

    def __init__(
        self,
        guess: Any = None,
        filename: StrPath | None = None,
        url: str | None = None,
        file_obj: IO[Any] | None = None,
        string: str | bytes | None = None,
        base_url: StrPath | None = None,
        url_fetcher: Fetcher | None = None,
        name: str | None = None,
        **details: object,
    ) -> None:
        for detail in (detail for detail, value in details.items() if value not in (None, "Unspecified")):
            ignore(f"an attachment's {detail}")
        content = Content.select(guess, filename, url, file_obj, string, base_url)
        body = content.body
        if body is None and url_fetcher and content.url:
            body = fetch_bytes(url_fetcher, content.url)
        if body is None:
            raise URLFetchingError(f"give the attachment {content.url} as a file or as bytes")
        self.name = name or unquote(urlsplit(content.url or "").path.rpartition("/")[2]) or "attachment.bin"
        self._bytes = body.encode() if isinstance(body, str) else body
