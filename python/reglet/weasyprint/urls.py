"""Fetchers. One is asked first for each URL of a document; what it passes on unchanged, Reglet loads itself."""

from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from email.message import EmailMessage
from io import BytesIO
from typing import IO, Any
from urllib.request import urlopen

Fetcher = Callable[[str], Any]

#: The URL that the document has asked for.
_asked: ContextVar[str | None] = ContextVar("asked", default=None)


class URLFetchingError(OSError):
    """A resource could not be had. The document goes on without it."""


class FatalURLFetchingError(BaseException):
    """Raise it in a fetcher to stop the document."""


class _LeftToReglet(BaseException):
    """Unwinds a fetcher that has passed a URL on, so that Reglet's confinement holds for that URL."""


class URLFetcherResponse:
    """What a fetcher gives. `body` is bytes, text or a file."""

    def __init__(
        self,
        url: str,
        body: bytes | str | IO[bytes] | None = None,
        headers: Mapping[str, str] | EmailMessage | None = None,
        status: int = 200,
        **_: object,
    ) -> None:
        self.url = url
        self.status = status
        self.headers = EmailMessage()
        for name, value in dict(headers.items() if headers else []).items():
            self.headers[name] = value
        if isinstance(body, str):
            self.headers.set_param("charset", "utf-8")
            body = body.encode()
        self._file = BytesIO(body or b"") if isinstance(body, (bytes, bytearray)) or body is None else body

    @property
    def content_type(self) -> str:
        return self.headers.get_content_type()

    @property
    def charset(self) -> str | None:
        return self.headers.get_content_charset()

    def read(self, size: int = -1) -> bytes:
        return self._file.read(size)

    def close(self) -> None:
        self._file.close()


class URLFetcher:
    """Subclass it, and override `fetch`."""

    def __init__(
        self,
        timeout: float = 10,
        ssl_context: object = None,
        http_headers: Mapping[str, str] | None = None,
        allowed_protocols: Iterable[str] | None = None,
        allow_redirects: bool = True,
        fail_on_errors: bool = False,
        **_: object,
    ) -> None:
        if ssl_context or http_headers or not allow_redirects:
            raise NotImplementedError("Reglet's own requests take no ssl_context, http_headers or allow_redirects")
        self._allowed_protocols = None if allowed_protocols is None else {name.lower() for name in allowed_protocols}
        self._fail_on_errors = fail_on_errors

    def fetch(self, url: str, headers: Mapping[str, str] | None = None) -> URLFetcherResponse:
        scheme = url.partition(":")[0].lower()
        allowed = getattr(self, "_allowed_protocols", None)
        if allowed is not None and scheme not in allowed:
            raise ValueError(f"the protocol of {url} is not allowed")
        if url == _asked.get():
            raise _LeftToReglet
        if scheme not in ("file", "data"):
            raise URLFetchingError(f"only the URLs that a document names are fetched for you; fetch {url} yourself")
        response = urlopen(url)
        return URLFetcherResponse(url, response, response.headers)

    def __call__(self, url: str) -> URLFetcherResponse:
        return self.fetch(url)


def default_url_fetcher(url: str, timeout: float = 10, ssl_context: object = None) -> dict[str, Any]:
    """The fetcher of older releases, which gives a dict."""
    response = URLFetcher(timeout, ssl_context).fetch(url)
    return {"file_obj": response, "mime_type": response.content_type, "encoding": response.charset}


def _body(response: Any) -> tuple[bytes | str, str | None]:
    """With its charset."""
    if isinstance(response, Mapping) and "string" in response:
        return response["string"], response.get("encoding")
    file, charset = (
        (response["file_obj"], response.get("encoding"))
        if isinstance(response, Mapping)
        else (response, getattr(response, "charset", None))
    )
    try:
        return file.read(), charset
    finally:
        file.close()


def fetch_bytes(fetcher: Fetcher, url: str) -> bytes | None:
    """None if the fetcher leaves the URL to Reglet. As in WeasyPrint, its exceptions only make the resource missing."""
    token = _asked.set(url)
    try:
        body, charset = _body(fetcher(url))
        is_marked_up = url.partition("?")[0].endswith((".svg", ".xml"))
        if isinstance(body, bytes) and charset and charset.lower() not in ("utf-8", "utf8") and not is_marked_up:
            body = body.decode(charset, "replace")
        # The byte order mark outweighs what the text says of its encoding.
        return body.encode("utf-8-sig") if isinstance(body, str) else bytes(body)
    except _LeftToReglet:
        return None
    except Exception as error:
        raise URLFetchingError(f"{type(error).__name__}: {error}") from error
    finally:
        _asked.reset(token)
