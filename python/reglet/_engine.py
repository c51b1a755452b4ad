"""Engines and their documents."""

from __future__ import annotations

import json
import warnings
from typing import TYPE_CHECKING, Any, cast

from . import _native
from ._messages import DocumentWarning
from ._options import EngineArguments, Length, OutputArguments, engine_options, length, output_options
from ._source import StrPath, source_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import Arguments


class Engine:
    """Fonts, caches and options. Keep one, and use it from any number of threads.

    The options have the long names of the command's flags, with underscores. Besides those:

    - `css`: more style sheets, as text or bytes. They follow the document's own.
    - `fonts`: font files, as bytes.
    - `fetch(url)`: is asked first for each URL, on the calling thread. It gives bytes, or None to leave the URL to
      Reglet. An `OSError` becomes the warning for a missing resource; any other exception ends the call.
    """

    def __init__(self, **options: Unpack[EngineArguments]) -> None:
        native_options, self._policy = engine_options(options)
        self._native = _native.Engine(native_options)
        self._fetch = options.get("fetch")

    def lay_out(
        self, html: str | bytes | None = None, *, path: StrPath | None = None, base: StrPath | None = None
    ) -> Document:
        """Sets all pages of some HTML, or of the file at `path`. Relative URLs start from the folder or URL `base`."""
        document = Document(self, self._native.lay_out(source_of(html, path, base), self._fetch))
        document._judge()
        return document

    def render(
        self,
        html: str | bytes | None = None,
        *,
        path: StrPath | None = None,
        base: StrPath | None = None,
        **options: Unpack[OutputArguments],
    ) -> bytes:
        """The PDF, with the options of `Document.pdf`. Warnings go to Python's `warnings`."""
        pdf, reports = self._native.render(source_of(html, path, base), output_options(options), self._fetch)
        for warning in self._policy.judge(reports):
            warnings.warn(warning, stacklevel=2)
        return pdf

    def snapshot(
        self, html: str | bytes | None = None, *, path: StrPath | None = None, base: StrPath | None = None
    ) -> str:
        """The text of the document's snapshot, as `reglet check` stores it."""
        return self._native.snapshot(source_of(html, path, base), self._fetch)

    def check(
        self,
        html: str | bytes | None = None,
        *,
        snapshot: str,
        path: StrPath | None = None,
        base: StrPath | None = None,
    ) -> list[str]:
        """What has changed since `snapshot`: the causes, and then what followed. It is empty if nothing has."""
        causes, effects = self._native.check(source_of(html, path, base), snapshot, self._fetch)
        return causes and causes + effects


class Document:
    """A document that has been laid out. In a notebook it shows its first page, annotated."""

    def __init__(self, engine: Engine, native: _native.Document) -> None:
        self._engine = engine
        self._native = native

    @property
    def page_count(self) -> int:
        return len(self._native.page_sizes())

    @property
    def warnings(self) -> list[DocumentWarning]:
        """Those so far. Writing a file may add some, such as for a missing background image."""
        return self._engine._policy.judge(self._native.warnings())

    def _judge(self) -> None:
        policy = self._engine._policy
        if policy.strict or policy.denied:
            policy.judge(self._native.warnings())

    def _export(self, format: str, options: OutputArguments) -> list[bytes]:
        files = self._native.export(format, output_options(options), self._engine._fetch)
        self._judge()
        return files

    def pdf(self, **options: Unpack[OutputArguments]) -> bytes:
        """The PDF. The options are those of `reglet render`, such as `standards=["a-2b"]` and `annotate=True`."""
        return self._export("pdf", options)[0]

    def svg(self, **options: Unpack[OutputArguments]) -> list[bytes]:
        """An SVG file for each page."""
        return self._export("svg", options)

    def png(self, **options: Unpack[OutputArguments]) -> list[bytes]:
        """A PNG file for each page, at `dpi=96` unless another is given."""
        return self._export("png", options)

    def layout(self) -> dict[str, Any]:
        """The geometry of every box and line, as `reglet render -f json` gives it."""
        return cast("dict[str, Any]", json.loads(self._export("json", {})[0]))

    def explain(self) -> list[dict[str, Any]]:
        """Why each line is as tall as it is, as `reglet explain --json` gives it."""
        return cast("list[dict[str, Any]]", json.loads(self._native.explain()))

    def lint(self, grid: Length | None = None) -> list[dict[str, Any]]:
        """Typographic faults with their fixes, as `reglet lint --json` gives them."""
        found = self._native.lint(length(grid), self._engine._policy.allowed, self._engine._fetch)
        return cast("list[dict[str, Any]]", json.loads(found))

    def _repr_svg_(self) -> str:
        return self.svg(annotate=True, pages=1)[0].decode()

    def __repr__(self) -> str:
        return f"<reglet.Document of {self.page_count} page{'' if self.page_count == 1 else 's'}>"


def render(
    html: str | bytes | None = None,
    *,
    path: StrPath | None = None,
    base: StrPath | None = None,
    **options: Unpack[Arguments],
) -> bytes:
    """The PDF of some HTML, or of the file at `path`. It takes the options of `Engine` and of `Document.pdf`.

    Warnings go to Python's `warnings`. For many documents an `Engine` is faster.
    """
    for_engine: Any = {name: value for name, value in options.items() if name in EngineArguments.__annotations__}
    for_output: Any = {name: value for name, value in options.items() if name not in for_engine}
    return Engine(**for_engine).render(html, path=path, base=base, **for_output)
