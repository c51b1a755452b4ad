"""Errors and warnings, each with its code and its place."""

from collections.abc import Iterable
from dataclasses import dataclass


class _Message(Exception):
    _severity = ""

    def __init__(self, code: str, message: str, file: str = "", line: int = 0, column: int = 0, count: int = 1) -> None:
        super().__init__(code, message, file, line, column, count)
        self.code = code
        self.message = message
        self.file = file
        self.line = line
        self.column = column
        self.count = count

    def __str__(self) -> str:
        place = "".join(f"{part}:" for part in [self.file, self.line, self.column] if part and self.file)
        times = f" ({self.count} times)" if self.count > 1 else ""
        return f"{place} {self._severity}[{self.code}]: {self.message}{times}".lstrip()


class Error(_Message):
    """Why a document could not be read, laid out or written.

    It has a `code` such as "limit", a `message`, and a `file`, `line` and `column`, which are empty or 0 if unknown.
    """

    __module__ = "reglet"
    _severity = "error"


class DocumentWarning(_Message, UserWarning):
    """Something that a document asks for and does not get. It has the attributes of an `Error`, and a `count`."""

    __module__ = "reglet"
    _severity = "warning"


@dataclass(frozen=True)
class Policy:
    """Which warnings are silenced, and which fail their document."""

    strict: bool
    allowed: list[str]
    denied: list[str]

    def judge(self, reports: Iterable[tuple[str, str, str, int, int, int]]) -> list[DocumentWarning]:
        found = [
            DocumentWarning(*report) for report in reports if report[0] not in self.allowed or report[0] in self.denied
        ]
        for warning in found:
            if self.strict or warning.code in self.denied:
                message = f"a warning fails it: [{warning.code}] {warning.message}"
                raise Error("strict", message, warning.file, warning.line, warning.column)
        return found
