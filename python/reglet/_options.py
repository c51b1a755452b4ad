"""The options, by the long names of the command's flags, and the forms in which the engine takes them."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from ._messages import Policy
from ._source import StrPath

Fetch = Callable[[str], bytes | None]
Words = str | Iterable[str]
Paths = StrPath | Iterable[StrPath]
#: In px, or as in "12pt".
Length = float | str
#: A path, or a name with the bytes.
File = StrPath | tuple[str, bytes]


class EngineArguments(TypedDict, total=False):
    css: str | bytes | Iterable[str | bytes]
    stylesheet: Paths
    fonts: bytes | Iterable[bytes]
    font_dir: Paths
    system_fonts: bool
    no_system_fonts: bool
    page_size: str
    margin: str
    media: Literal["print", "screen"]
    media_width: Length
    round_metrics: bool
    metrics: Literal["auto", "hhea", "typo", "win"]
    content_area: Literal["font", "em-box"]
    emacs_rules: Literal["manual", "observed"]
    root: StrPath
    allow_host: Words
    limit: Mapping[str, float | str]
    fetch: Fetch | None
    strict: bool
    allow: Words
    deny: Words


class OutputArguments(TypedDict, total=False):
    annotate: bool | Words
    annotate_only: str
    crop: str
    grid: Length
    pages: str | int | Iterable[int]
    dpi: float
    standards: Words
    pdf_standard: Words
    attach: StrPath | Iterable[File]
    append: StrPath | Iterable[File]
    output_intent: File
    forms: bool
    password: str
    owner_password: str
    image_dpi: float
    jpeg_quality: int


if TYPE_CHECKING:

    class Arguments(EngineArguments, OutputArguments, total=False):
        pass


@dataclass
class EngineOptions:
    like_weasyprint: bool = False
    has_fetch: bool = False
    stylesheets: list[StrPath] = field(default_factory=list)
    css: list[bytes] = field(default_factory=list)
    user_css: list[bytes] = field(default_factory=list)
    presentational_hints: bool = True
    page_size: str | None = None
    margin: str | None = None
    media: str = "print"
    media_width: float | None = None
    font_dirs: list[StrPath] = field(default_factory=list)
    fonts: list[bytes] = field(default_factory=list)
    system_fonts: bool = True
    round_metrics: bool = False
    metrics: str = "auto"
    content_area: str = "font"
    emacs_rules: str = "manual"
    root: StrPath | None = None
    allowed_hosts: list[str] = field(default_factory=list)
    limits: list[str] = field(default_factory=list)


@dataclass
class OutputOptions:
    annotate: str = ""
    annotate_only: str | None = None
    crop: str | None = None
    grid: float | None = None
    pages: str | None = None
    dpi: float = 96
    scale: float = 1
    standards: list[str] = field(default_factory=list)
    attachments: list[tuple[str, bytes]] = field(default_factory=list)
    appended: list[tuple[str, bytes]] = field(default_factory=list)
    output_intent: tuple[str, bytes] | None = None
    forms: bool = False
    password: str | None = field(default=None, repr=False)
    owner_password: str | None = field(default=None, repr=False)
    image_dpi: float | None = None
    jpeg_quality: int | None = None


PLAIN_OUTPUT = OutputOptions()
_PX_IN = {"px": 1, "pt": 96 / 72, "pc": 16, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4}


def _listed(value: Any) -> list[Any]:
    if value is None:
        return []
    return [value] if isinstance(value, (str, bytes, int, os.PathLike)) else list(value)


def words(value: Words | None) -> list[str]:
    return [word.strip() for text in _listed(value) for word in text.split(",")]


def length(value: Length | None) -> float | None:
    if not isinstance(value, str):
        return value
    found = re.fullmatch(r"(\d*\.?\d+)(px|pt|pc|in|cm|mm)", value.strip())
    if not found:
        raise ValueError(f"{value!r} is no length such as '12pt'")
    return float(found[1]) * _PX_IN[found[2]]


def _file(file: File) -> tuple[str, bytes]:
    if isinstance(file, tuple):
        return file
    with open(file, "rb") as opened:
        return os.path.basename(file), opened.read()


def _refuse_unknown(arguments: Mapping[str, object], known: Iterable[str]) -> None:
    for name in arguments.keys() - set(known):
        raise TypeError(f"there is no option {name!r} here")


def engine_options(given: EngineArguments) -> tuple[EngineOptions, Policy]:
    _refuse_unknown(given, EngineArguments.__annotations__)
    options = EngineOptions(
        has_fetch=given.get("fetch") is not None,
        stylesheets=_listed(given.get("stylesheet")),
        # The mark keeps a `@charset` in text from being heeded.
        css=[css.encode("utf-8-sig") if isinstance(css, str) else css for css in _listed(given.get("css"))],
        page_size=given.get("page_size"),
        margin=given.get("margin"),
        media=given.get("media", "print"),
        media_width=length(given.get("media_width")),
        font_dirs=_listed(given.get("font_dir")),
        fonts=_listed(given.get("fonts")),
        system_fonts=given.get("system_fonts", True) and not given.get("no_system_fonts"),
        round_metrics=given.get("round_metrics", False),
        metrics=given.get("metrics", "auto"),
        content_area=given.get("content_area", "font"),
        emacs_rules=given.get("emacs_rules", "manual"),
        root=given.get("root"),
        allowed_hosts=words(given.get("allow_host")),
        limits=[f"{name.replace('_', '-')}={value}" for name, value in given.get("limit", {}).items()],
    )
    return options, Policy(given.get("strict", False), words(given.get("allow")), words(given.get("deny")))


def output_options(given: OutputArguments) -> OutputOptions:
    if not given:
        return PLAIN_OUTPUT
    _refuse_unknown(given, OutputArguments.__annotations__)
    numbers = {name: given.get(name) for name in ["dpi", "image_dpi", "jpeg_quality"]}
    for name, number in numbers.items():
        if isinstance(number, (int, float)) and not 0 < number <= (100 if name == "jpeg_quality" else 1e5):
            raise ValueError(f"{name} cannot be {number}")
    annotate = given.get("annotate", "annotate_only" in given)
    intent = given.get("output_intent")
    return OutputOptions(
        annotate="usual" if annotate is True else ",".join(words(annotate or None)),
        annotate_only=given.get("annotate_only"),
        crop=given.get("crop"),
        grid=length(given.get("grid")),
        pages=",".join(map(str, _listed(given["pages"]))) if "pages" in given else None,
        dpi=given.get("dpi", 96),
        standards=words(given.get("standards")) + words(given.get("pdf_standard")),
        attachments=[_file(file) for file in _listed(given.get("attach"))],
        appended=[_file(file) for file in _listed(given.get("append"))],
        output_intent=None if intent is None else _file(intent),
        forms=given.get("forms", False),
        password=given.get("password"),
        owner_password=given.get("owner_password"),
        image_dpi=given.get("image_dpi"),
        jpeg_quality=given.get("jpeg_quality"),
    )
