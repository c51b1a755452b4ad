"""The fixture `layout_snapshot`, and the option `--reglet-update`."""

from __future__ import annotations

import hashlib
import re
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

from ._engine import Engine

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import EngineArguments
    from ._source import StrPath

LONGEST_NAME = 100


class LayoutSnapshot:
    """Checks documents against the snapshots of one test, which lie in `__snapshots__` beside its file."""

    def __init__(self, request: pytest.FixtureRequest) -> None:
        self._folder = request.path.parent / "__snapshots__" / request.path.stem
        self._test = request.node.nodeid.partition("::")[2].replace("::", ".")
        self._updates = request.config.getoption("--reglet-update")
        self._calls = 0

    def _file(self, name: str | None) -> Path:
        if name is None:
            self._calls += 1
            name = "" if self._calls == 1 else str(self._calls)
        whole = f"{self._test}.{name}" if name else self._test
        safe = re.sub(r"[^\w.\[\]-]", "_", whole)[:LONGEST_NAME]
        # Two names must not become one.
        mark = "" if safe == whole else "-" + hashlib.sha256(whole.encode()).hexdigest()[:8]
        return self._folder / f"{safe}{mark}.snap"

    def __call__(
        self,
        html: str | bytes | None = None,
        *,
        path: StrPath | None = None,
        base: StrPath | None = None,
        name: str | None = None,
        engine: Engine | None = None,
        **options: Unpack[EngineArguments],
    ) -> None:
        """Fails if the document looks different. The machine's fonts are left out, unless the options ask for them."""
        __tracebackhide__ = True
        options.setdefault("system_fonts", False)
        engine, file = engine or Engine(**options), self._file(name)
        if self._updates:
            text = engine.snapshot(html, path=path, base=base)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text, encoding="utf-8", newline="\n")
            return
        if not file.exists():
            pytest.fail(f"There is no snapshot {file}. Write it with --reglet-update.", pytrace=False)
        changes = engine.check(html, path=path, base=base, snapshot=file.read_text(encoding="utf-8"))
        if changes:
            listed = "".join(f"  {change}\n" for change in changes)
            pytest.fail(f"The layout differs from {file}:\n{listed}Accept it with --reglet-update.", pytrace=False)


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("reglet").addoption(
        "--reglet-update", action="store_true", help="accept layouts as their snapshots"
    )


@pytest.fixture
def layout_snapshot(request: pytest.FixtureRequest) -> LayoutSnapshot:
    """Call it with `html=` or `path=` to hold a document against its snapshot."""
    return LayoutSnapshot(request)
