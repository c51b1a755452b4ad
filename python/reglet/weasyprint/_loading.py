"""How a document's user sheets and fetchers reach the engine."""

import functools
import json
import os
from collections.abc import Sequence
from urllib.parse import urljoin

from .. import _native
from .._options import EngineOptions
from .._source import as_url
from ._inputs import CSS, path_of
from .urls import FatalURLFetchingError, Fetcher, URLFetchingError, fetch_bytes


@functools.lru_cache(maxsize=8)
def _engine(media: str, hints: bool, sheet_urls: tuple[str, ...], environment: object) -> _native.Engine:
    imports = [f"@import {json.dumps(url, ensure_ascii=False)};".encode() for url in sheet_urls]
    options = EngineOptions(
        like_weasyprint=True, has_fetch=True, media=media, presentational_hints=hints, user_css=imports
    )
    return _native.Engine(options)


class Loading:
    """Sheets are imported by URL, so that their own URLs start from their bases, and one engine serves any text."""

    def __init__(self, sheets: Sequence[CSS], base_url: str | None, fetcher: Fetcher | None) -> None:
        self._fetcher = fetcher or next((sheet._url_fetcher for sheet in sheets if sheet._url_fetcher), None)
        self._sheets: dict[str, CSS] = {}
        for number, sheet in enumerate(sheets, 1):
            content = sheet._content
            is_at_its_url = content.url and content.url == content.base_url
            base = content.base_url or base_url or as_url(".")
            name = f"stylesheet-{number}.css"
            url = (
                content.url
                if is_at_its_url
                else urljoin(base, name)
                if path_of(base)
                else base.rpartition("/")[0] + "/" + name
            )
            self._sheets[url or name] = sheet
        # What lies beside a sheet that the program names may be read, wherever the document is.
        paths = [path_of(sheet.base_url) for sheet in sheets]
        self._folders = [os.path.join(os.path.realpath(os.path.dirname(path)), "") for path in paths if path]

    def engine(self, media: str, hints: bool) -> _native.Engine:
        hosts, folders = (os.environ.get(f"REGLET_ALLOW_{name}") for name in ["HOSTS", "FOLDERS"])
        # An engine remembers what it has fetched, so one that may fetch is not kept.
        make = _engine.__wrapped__ if hosts else _engine
        return make(media, hints, tuple(self._sheets), folders)

    def _sheet_at(self, url: str) -> CSS | None:
        path = path_of(url)
        return next((sheet for own, sheet in self._sheets.items() if own == url or path and path_of(own) == path), None)

    def fetch(self, url: str) -> bytes | None:
        sheet = self._sheet_at(url)
        body = sheet._content.body if sheet else None
        if body is not None:
            return body.encode("utf-8-sig") if isinstance(body, str) else body
        fetcher = (sheet and sheet._url_fetcher) or self._fetcher
        try:
            fetched = fetch_bytes(fetcher, url) if fetcher else None
        except URLFetchingError as error:
            if getattr(fetcher, "_fail_on_errors", False):
                raise FatalURLFetchingError(f"{url}: {error}") from error
            raise
        path = path_of(url)
        if (
            fetched is None
            and path
            and os.path.realpath(path).startswith(tuple(self._folders))
            and os.path.isfile(path)
        ):
            with open(path, "rb") as file:
                return file.read()
        return fetched
