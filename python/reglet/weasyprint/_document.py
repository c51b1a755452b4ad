"""`HTML`, and the document that it renders."""

import logging
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import IO, Any

from .. import _native
from .._messages import DocumentWarning, Error
from .._options import OutputOptions
from .._source import Source, StrPath
from ._inputs import CSS, Attachment, Content, ignore, path_of
from ._loading import Loading
from .urls import Fetcher, URLFetchingError

LOGGER = logging.getLogger("weasyprint")

_HONOURED = [
    "stylesheets",
    "attachments",
    "pdf_variant",
    "pdf_forms",
    "presentational_hints",
    "output_intent",
    "dpi",
    "jpeg_quality",
]
#: These ask for what happens anyway, or change nothing in the file.
_HARMLESS = ["cache", "image_cache", "optimize_images", "optimize_size", "srgb"]
_UNSUPPORTED = [
    "attachment_relationships",
    "color_profiles",
    "custom_metadata",
    "full_fonts",
    "hinting",
    "pdf_identifier",
    "pdf_tags",
    "pdf_version",
    "uncompressed_pdf",
    "xmp_metadata",
]
_VARIANTS = ["pdf/a-2a", "pdf/a-2b", "pdf/a-3a", "pdf/a-3b", "pdf/ua-1", "pdf/x-4"]
DEFAULT_OPTIONS: dict[str, Any] = dict.fromkeys(_HONOURED + _HARMLESS + _UNSUPPORTED)

Target = StrPath | IO[bytes] | None


def _check(options: Mapping[str, Any]) -> None:
    for name, value in options.items():
        is_implied = name == "pdf_tags" and options.get("pdf_variant") == "pdf/ua-1"
        if name not in DEFAULT_OPTIONS or (name in _UNSUPPORTED and value and not is_implied):
            ignore(name)


def _output_options(zoom: float, options: Mapping[str, Any]) -> OutputOptions:
    variant, intent, quality = options.get("pdf_variant"), options.get("output_intent"), options.get("jpeg_quality")
    if variant and variant not in _VARIANTS:
        raise ValueError(f"Reglet does not write {variant}; it writes {', '.join(_VARIANTS)}")
    if not zoom > 0:
        raise ValueError(f"zoom cannot be {zoom}")
    files = [file if isinstance(file, Attachment) else Attachment(file) for file in options.get("attachments") or []]
    profile = Attachment(intent) if intent and intent != "srgb" else None
    return OutputOptions(
        scale=zoom,
        standards=[variant.removeprefix("pdf/")] if variant else [],
        attachments=[(file.name, file._bytes) for file in files],
        output_intent=(profile.name, profile._bytes) if profile else None,
        forms=bool(options.get("pdf_forms")),
        image_dpi=options.get("dpi"),
        jpeg_quality=None if quality is None else min(max(quality, 1), 100),
    )


@dataclass(frozen=True, eq=False)
class Page:
    """Its `width` and `height` are in px."""

    width: float
    height: float
    _rendering: "_Rendering"
    _number: int


class _Rendering:
    """One laid-out document, which logs each of its warnings once."""

    def __init__(self, native: _native.Document, loading: Loading) -> None:
        self.native = native
        self.loading = loading
        self._logged = 0

    def log(self) -> None:
        reports = self.native.warnings()
        for report in reports[self._logged :]:
            LOGGER.warning("%s", DocumentWarning(*report))
        self._logged = len(reports)

    def pdf(self, numbers: list[int], options: OutputOptions) -> bytes:
        options.pages = ",".join(map(str, numbers))
        [pdf] = self.native.export("pdf", options, self.loading.fetch)
        self.log()
        return pdf


class Document:
    """What `HTML.render` gives. `pages` may be changed, or given to `copy`, to choose and join pages."""

    __slots__ = ("_options", "pages")

    def __init__(self, pages: Iterable[Page], options: Mapping[str, Any]) -> None:
        self.pages = list(pages)
        self._options = options

    def copy(self, pages: Iterable[Page] | str = "all") -> "Document":
        return Document(self.pages if isinstance(pages, str) else pages, self._options)

    def _runs(self) -> list[tuple[_Rendering, list[int]]]:
        """Pages that follow each other here as they do in their own document."""
        runs: list[tuple[_Rendering, list[int]]] = []
        for page in self.pages:
            if not runs or runs[-1][0] is not page._rendering or runs[-1][1][-1] >= page._number:
                runs.append((page._rendering, []))
            runs[-1][1].append(page._number)
        return runs

    def write_pdf(
        self, target: Target = None, zoom: float = 1, finisher: object = None, **options: Any
    ) -> bytes | None:
        """Gives the PDF, or writes it to `target`, which is a path or a file."""
        if finisher is not None:
            raise NotImplementedError("Reglet cannot run a finisher; change the finished PDF instead")
        if not self.pages:
            raise ValueError("a PDF needs a page")
        _check(options)
        (first, numbers), *others = self._runs()
        output = _output_options(zoom, {**self._options, **options})
        # The pages of other documents are appended as PDFs.
        for rendering, own in others:
            part = OutputOptions(
                scale=zoom, standards=output.standards, image_dpi=output.image_dpi, jpeg_quality=output.jpeg_quality
            )
            output.appended.append(("the pages of another document", rendering.pdf(own, part)))
        pdf = first.pdf(numbers, output)
        if target is None:
            return pdf
        if isinstance(target, (str, os.PathLike)):
            with open(target, "wb") as file:
                file.write(pdf)
        else:
            target.write(pdf)
        return None


class HTML:
    """A document, from exactly one of `guess`, `filename`, `url`, `file_obj` and `string`."""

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
    ) -> None:
        self._content = Content.select(guess, filename, url, file_obj, string, base_url, encoding)
        self.base_url = self._content.base_url
        self.url_fetcher = url_fetcher
        self.media_type = media_type

    def _source(self) -> Source:
        body, url = self._content.body, self._content.url
        own, base = path_of(url), path_of(self.base_url)
        # The path decides what the document may read. Its extension must not make it anything but HTML.
        is_named = own and own.endswith((".html", ".htm")) and url == self.base_url
        path = own if own and is_named else os.path.join(os.path.dirname(base or ""), "<html>")
        if body is None:
            return Source(path, url=url, base_url=None if url == self.base_url else self.base_url)
        if isinstance(body, str):
            return Source(path, text=body, base_url=self.base_url)
        return Source(path, data=body, base_url=self.base_url)

    def render(self, font_config: object = None, counter_style: object = None, **options: Any) -> Document:
        """Lays the document out."""
        _check(options)
        if self.media_type not in ("print", "screen"):
            raise ValueError("media_type is 'print' or 'screen'")
        sheets = [sheet if isinstance(sheet, CSS) else CSS(sheet) for sheet in options.get("stylesheets") or []]
        loading = Loading(sheets, self.base_url, self.url_fetcher)
        engine = loading.engine(self.media_type, bool(options.get("presentational_hints")))
        try:
            rendering = _Rendering(engine.lay_out(self._source(), loading.fetch), loading)
        except Error as error:
            raise URLFetchingError(str(error)) if error.code == "read" else error from None
        rendering.log()
        sizes = enumerate(rendering.native.page_sizes(), 1)
        return Document((Page(width, height, rendering, number) for number, (width, height) in sizes), options)

    def write_pdf(
        self,
        target: Target = None,
        zoom: float = 1,
        finisher: object = None,
        font_config: object = None,
        counter_style: object = None,
        **options: Any,
    ) -> bytes | None:
        """Gives the PDF, or writes it to `target`, which is a path or a file."""
        return self.render(font_config, counter_style, **options).write_pdf(target, zoom, finisher)
