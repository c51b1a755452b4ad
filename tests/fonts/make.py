#!/usr/bin/env python3
"""Makes the small fonts beside it, which tests/fonts.rs uses. Needs `fonttools` and `brotli`.

Each has 1000 units to the em, and its glyphs are rectangles.
"""

from pathlib import Path
from typing import Any

from fontTools.fontBuilder import FontBuilder
from fontTools.misc.psCharStrings import T2CharString
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib.tables.TupleVariation import TupleVariation

HERE = Path(__file__).parent


def start(family: str, cmap: dict[str, str], names: list[str], is_truetype: bool = True) -> Any:
    font = FontBuilder(1000, isTTF=is_truetype)
    font.setupGlyphOrder([".notdef", *names])
    font.setupCharacterMap({ord(character): name for character, name in cmap.items()})
    font.setupNameTable({"familyName": family, "styleName": "Regular", "fullName": f"{family} Book", "psName": family})
    return font


def rectangle(height: int) -> Any:
    pen = TTGlyphPen(None)
    if height:
        pen.moveTo((0, 0))
        for corner in [(0, height), (1000, height), (1000, 0)]:
            pen.lineTo(corner)
        pen.closePath()
    return pen.glyph()


def measure(font: Any) -> None:
    font.setupHorizontalMetrics({name: (1000, 0) for name in font.font.getGlyphOrder()})
    font.setupHorizontalHeader(ascent=1000, descent=0)
    font.setupOS2(fsType=0)
    font.setupPost()


def truetype(family: str, cmap: dict[str, str], heights: dict[str, int]) -> Any:
    font = start(family, cmap, list(heights))
    font.setupGlyf({name: rectangle(height) for name, height in {".notdef": 0, **heights}.items()})
    measure(font)
    return font


def symbols() -> None:
    """Its only character map is the symbol one, with a full square at U+F041."""
    font = truetype("Symbols", {"\uf041": "square"}, {"square": 1000})
    maps = font.font["cmap"]
    maps.tables = [table for table in maps.tables if table.platformID == 3]
    maps.tables[0].platEncID = 0
    font.save(HERE / "symbols.ttf")


def spaces() -> None:
    """An x is a low bar, but a full square between two spaced ones."""
    font = truetype("Spaces", {" ": "space", "1": "one", "x": "x"}, {"space": 0, "one": 100, "x": 100, "times": 1000})
    font.addOpenTypeFeatures("feature calt { sub one space x' space one by times; } calt;")
    font.font.flavor = "woff2"
    font.save(HERE / "spaces.woff2")


def variable() -> None:
    """Its A is a low bar, which each of 40 variation tuples makes 20 units taller at weight 900."""
    font = truetype("Tuples", {"A": "A"}, {"A": 200})
    font.setupFvar([("wght", 400, 400, 900, "Weight")], [])
    deltas = [(0, 0), (0, 20), (0, 20), (0, 0), *[(0, 0)] * 4]
    font.setupGvar({"A": [TupleVariation({"wght": (step / 100, 1, 1)}, deltas) for step in range(40)]})
    font.font.flavor = "woff"
    font.save(HERE / "tuples.woff")


def accents() -> None:
    """Its A fills the lower half of the em. Aacute adds a bar above that by `seac`."""
    bar = [0, 0, "rmoveto", 1000, 500, -1000, "hlineto", "endchar"]
    programs = {".notdef": ["endchar"], "A": bar, "acute": bar, "Aacute": [0, 500, 65, 194, "endchar"]}
    font = start("Accents", {"A": "A", "Á": "Aacute"}, list(programs)[1:], is_truetype=False)
    strings = {name: T2CharString(program=program) for name, program in programs.items()}
    font.setupCFF("Accents", {}, strings, {"defaultWidthX": 1000})
    font.font.recalcBBoxes = False
    measure(font)
    font.save(HERE / "accents.otf")


if __name__ == "__main__":
    symbols()
    spaces()
    variable()
    accents()
