#!/usr/bin/env python3
"""Makes seeded random documents, and has veraPDF check every file that Reglet writes of them under each standard.

Run it from the project's root, with REGLET naming the binary: tests/standards.py [DOCUMENTS [SEED]]
"""

import collections
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

REGLET = os.environ.get("REGLET", "target/release/reglet")
PRESS = "/usr/share/color/icc/ghostscript/default_cmyk.icc"
RUNS = {
    "a-2b": ["--pdf-standard", "a-2b", "--forms"],
    "a-3b": ["--pdf-standard", "a-3b", "--annotate", "--output-intent", PRESS, "--forms"],
    "a-2a": ["--pdf-standard", "a-2a,x-4", "--output-intent", PRESS],
    "a-3a": ["--pdf-standard", "a-3a", "--forms", "--attach", "Cargo.toml"],
    "ua-1": ["--pdf-standard", "ua-1", "--forms"],
}
WORDS = ["total", "Müller", "office", "17.50", "naïve", "co&shy;operate", "a&nbsp;b", "x&#xfeff;y", "(net)", "—"]
COLORS = ["red", "#0008", "gray", "device-cmyk(0 .5 1 0)", "spot('Gold', 60%, device-cmyk(0 .2 .9 .1))", "white"]
STYLES = [
    "float:left", "float:right", "position:relative;top:2px", "position:absolute", "display:none", "opacity:.5",
    "visibility:hidden", "display:contents", "display:flex", "display:block", "display:inline-block", "columns:2",
    "overflow:hidden;border-radius:4px", "clip-path:circle(60%)", "transform:rotate(3deg)", "break-before:page",
    "mix-blend-mode:multiply", "mask:linear-gradient(#000,#0000)", "color:COLOR", "border:2px dashed COLOR",
    "background:linear-gradient(COLOR,COLOR)", "box-shadow:1px 1px 3px COLOR", "text-shadow:1px 1px 2px COLOR",
    "background:url(dot.png)", "position:fixed", "float:footnote",
]  # fmt: skip
ATTRIBUTES = [
    "lang=de", "lang=en_US.UTF-8", "lang=''", "lang='de DE'", "aria-hidden=true", "role=presentation", "class=before",
    "class=after", "id=here", "hidden",
]  # fmt: skip
CONTROLS = [
    "<input name=a value=WORD required>", "<input name=a.b maxlength=4 placeholder=WORD>", "<input type=checkbox name=c>",
    "<label><input type=checkbox checked> WORD</label>", "<input type=radio name=r value=WORD>", "<button>WORD</button>",
    "<input type=radio name=r checked>", "<textarea name=t>WORD</textarea>", "<input type=signature title=Sign>",
    "<select name=s><option>WORD<option value=2>b</select>", "<input type=password name=p value=x disabled>",
    "<select name=m multiple><option selected>a<option selected>b</select>",
]  # fmt: skip
FIGURES = [
    "<img src=dot.png alt=WORD>", "<img src=dot.png alt=''>", "<img src=inks.jpg alt=inks>",
    "<svg width=20 height=20 aria-label=WORD><circle r=9 fill='red' opacity='.5'/><text y=9>a</text></svg>",
]  # fmt: skip


class Writer(random.Random):
    def filled(self, text: str) -> str:
        for mark, values in [("WORD", WORDS), ("COLOR", COLORS)]:
            while mark in text:
                text = text.replace(mark, self.choice(values), 1)
        return text

    def tag(self, name: str, content: str, more: str = "") -> str:
        if self.random() < 0.15:
            more += f' style="{self.filled(self.choice(STYLES))}"'
        if self.random() < 0.08:
            more += " " + self.choice(ATTRIBUTES)
        return f"<{name}{more}>{content}</{name}>"

    def inline(self, depth: int) -> str:
        parts = []
        for _ in range(self.randint(0, 3)):
            kind = self.randrange(7) if depth else 0
            if kind < 3:
                parts.append(self.filled("WORD WORD"))
            elif kind == 3:
                target = self.choice(["#here", "#", "https://example.org/", "other.pdf"])
                parts.append(self.tag("a", self.inline(depth - 1), f" href={target}"))
            elif kind == 4:
                parts.append(self.tag(self.choice(["span", "b", "code", "q"]), self.inline(depth - 1)))
            else:
                parts.append(self.filled(self.choice(CONTROLS if kind == 5 else FIGURES)))
        return " ".join(parts)

    def row(self, columns: int, depth: int) -> str:
        cells = []
        while columns > 0 and self.random() < 0.99:
            span = self.randint(1, columns) if self.random() < 0.2 else 1
            more = f" colspan={span}" + (" rowspan=2" if self.random() < 0.02 else "")
            content = self.blocks(depth - 1) if self.random() < 0.1 else self.inline(1)
            cells.append(self.tag(self.choice(["td", "td", "th"]), content, more))
            columns -= span
        return self.tag("tr", "".join(cells))

    def table(self, depth: int) -> str:
        columns = self.randint(1, 3)
        parts = []
        for name in self.choices(["thead", "tbody", "tbody", "tfoot", "caption"], k=self.randint(0, 4)):
            rows = "".join(self.row(columns, depth) for _ in range(self.choice([0, 1, 1, 2, 3])))
            parts.append(self.tag(name, self.inline(1) if name == "caption" else rows))
        return self.tag("table", "".join(parts))

    def block(self, depth: int) -> str:
        kind = self.randrange(8) if depth > 0 else 0
        if kind < 2:
            return self.tag(self.choice(["p", "p", "h1", "h2", "h4", "pre"]), self.inline(2))
        if kind < 4:
            return self.table(depth)
        if kind == 4:
            items = [self.tag("li", self.inline(1) + self.blocks(depth - 1)) for _ in range(self.randint(0, 3))]
            return self.tag(self.choice(["ul", "ol"]), "".join(items) + (self.inline(1) if self.random() < 0.3 else ""))
        if kind == 5:
            return self.tag("figure", self.filled(self.choice(FIGURES)) + self.tag("figcaption", self.inline(1)))
        if kind == 6:
            clips = self.randint(1, 40)
            return "<div class=clip>" * clips + self.blocks(depth - 1) + "</div>" * clips
        return self.tag(self.choice(["div", "section", "form", "fieldset", "blockquote", "li"]), self.blocks(depth - 1))

    def blocks(self, depth: int) -> str:
        return "".join(self.block(depth) for _ in range(self.randint(0, 2)))

    def document(self) -> str:
        sheet = (
            "@page { size: A5; @top-center { content: counter(page) } } .before::before, .after::after { content: '*' }"
            ".clip { overflow: hidden; border-radius: 2px; padding: 1px }"
        )
        body = "\n".join(self.block(2) for _ in range(self.randint(1, 5)))
        return f"<!DOCTYPE html><html lang=en><meta charset=utf-8><title>Sample</title><style>{sheet}</style>\n{body}"


def render(sources: Path, out: Path, flags: list[str]) -> int:
    """Gives how many were written. The others must have been refused, each with its place."""
    command = [REGLET, "render", str(sources), "-o", str(out), "--font-dir", "fonts", "--no-system-fonts", "--json"]
    documents = json.loads(subprocess.run(command + flags, capture_output=True, check=False).stdout)["documents"]
    errors = [document["error"] for document in documents if document["error"]]
    assert all(error["code"] == "pdf-standard" and error["line"] for error in errors), errors
    causes = collections.Counter(error["message"].split(",")[0].split(";")[0] for error in errors)
    print(f"{out.name}: {len(documents) - len(errors)} written; refused: {dict(causes)}")
    assert len(errors) * 2 < len(documents)
    return len(documents) - len(errors)


def main(count: int = 20, seed: int = 0) -> None:
    folder = Path(tempfile.mkdtemp())
    sources = folder / "in"
    sources.mkdir()
    Image.linear_gradient("L").resize((8, 8)).convert("LA").save(sources / "dot.png")
    Image.new("CMYK", (8, 8), (0, 90, 200, 10)).save(sources / "inks.jpg")
    for number in range(seed, seed + count):
        (sources / f"{number}.html").write_text(Writer(number).document(), encoding="utf-8")
    written = sum(render(sources, folder / "pdf" / name, flags) for name, flags in RUNS.items())
    command = ["verapdf", "--recurse", "--format", "text", "--verbose", str(folder / "pdf")]
    verdicts = subprocess.run(command, capture_output=True, text=True, check=False).stdout.splitlines()
    failures = [line for line in verdicts if not line.startswith("PASS")]
    print(*failures, f"veraPDF passes {len(verdicts) - len(failures)} of {written}", sep="\n")
    if failures or len(verdicts) != written:
        sys.exit(f"the files are in {folder}")
    shutil.rmtree(folder)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
