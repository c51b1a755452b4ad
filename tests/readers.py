#!/usr/bin/env python3
"""Holds Reglet's output against other programs: PDFium, Poppler, qpdf, librsvg and fontTools.

Run it from the project's root, with REGLET naming the binary.
"""

import json
import os
import re
import subprocess
import tempfile
import unicodedata
import unittest
from pathlib import Path

import numpy as np
import pypdfium2
from fontTools.ttLib import TTFont
from PIL import Image, ImageFilter

REGLET = os.environ.get("REGLET", "target/release/reglet")
SCRIPTS = Path("tests/samples/scripts.html")
FONT_FOLDERS = ["/usr/share/fonts/truetype/noto", "/usr/share/fonts/truetype/liberation2"]


def run(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def share_that_differs(first: Image.Image, second: Image.Image) -> float:
    """Both are blurred, as each program has its own anti-aliasing."""
    size = (0, 0, min(first.width, second.width), min(first.height, second.height))
    a, b = (np.asarray(one.convert("RGB").crop(size).filter(ImageFilter.BoxBlur(3)), int) for one in (first, second))
    return float(np.mean(np.abs(a - b).max(axis=2) > 80))


def lines(text: str) -> list[str]:
    """Without the direction marks that Poppler adds, and the ligatures that PDFium takes apart."""
    plain = unicodedata.normalize("NFKC", re.sub("[\u202a-\u202c]", "", text))
    return [line.strip() for line in plain.splitlines() if line.strip()]


class Output(unittest.TestCase):
    folder: Path

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        flags = ["-f", "pdf,svg,png", "--dpi", "144", "--font-dir", "fonts", "--no-system-fonts", "--annotate"]
        run(REGLET, "render", "examples", "tests/samples", "-o", cls.folder, *flags)

    def test_pdf_svg_and_png_look_the_same(self) -> None:
        documents = sorted(self.folder.rglob("*.pdf"))
        self.assertGreater(len(documents), 30)
        for pdf in documents:
            run("qpdf", "--check", pdf)
            for number, page in enumerate(pypdfium2.PdfDocument(pdf), 1):
                stem = pdf.with_name(pdf.stem + (f"-{number}" if number > 1 else ""))
                run("rsvg-convert", "--zoom", "1.5", f"{stem}.svg", "-o", f"{stem}.rsvg.png")
                drawn = page.render(scale=2).to_pil()
                for other in (f"{stem}.png", f"{stem}.rsvg.png"):
                    with self.subTest(other), Image.open(other) as picture:
                        self.assertLess(share_that_differs(drawn, picture), 0.0005)

    def test_text_comes_back_in_every_script(self) -> None:
        pdf = next(self.folder.rglob("scripts.pdf"))
        written = lines("\n".join(re.findall(r"<p[^>]*>(.*)</p>", SCRIPTS.read_text(encoding="utf-8"))))
        self.assertEqual(lines(pypdfium2.PdfDocument(pdf)[0].get_textpage().get_text_range()), written)
        # Poppler takes a mark that ends a right-to-left line for left-to-right text, and puts it first.
        moved = [line[-1] + line[:-1] if unicodedata.name(line[-1]) == "ARABIC DAMMA" else line for line in written]
        self.assertEqual(lines(run("pdftotext", pdf, "-")), moved)


class Fonts(unittest.TestCase):
    def test_metrics_agree_with_fonttools(self) -> None:
        reports = json.loads(run(REGLET, "font", "--json", *FONT_FOLDERS))
        self.assertGreater(len(reports), 200)
        for report in reports:
            with self.subTest(report["file"]), TTFont(report["file"], lazy=True) as font:
                hhea, os2 = font["hhea"], font["OS/2"]
                expected = {
                    "hhea": [hhea.ascent, -hhea.descent, hhea.lineGap],
                    "typo": [os2.sTypoAscender, -os2.sTypoDescender, os2.sTypoLineGap],
                    "win": [os2.usWinAscent, os2.usWinDescent, 0],
                }
                self.assertEqual({name: list(report[name].values()) for name in expected}, expected)
                self.assertEqual(report["units_per_em"], font["head"].unitsPerEm)
                self.assertEqual(report["family"], font["name"].getDebugName(16) or font["name"].getDebugName(1))
                for key, field in (("x_height", "sxHeight"), ("cap_height", "sCapHeight")):
                    if getattr(os2, field, 0) > 0:
                        self.assertEqual(report[key], getattr(os2, field))


if __name__ == "__main__":
    unittest.main()
