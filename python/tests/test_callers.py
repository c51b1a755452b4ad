"""Programs that call WeasyPrint or wkhtmltopdf, as they are."""

import subprocess
from pathlib import Path

import pdfkit
import pypdfium2
import pytest

pytestmark = pytest.mark.usefixtures("stand_ins")


@pytest.mark.parametrize("engine", ["weasyprint", "wkhtmltopdf"])
def test_pandoc(engine, texts, picture):
    Path("logo.png").write_bytes(picture)
    Path("notes.md").write_text(
        "---\ntitle: Notes\n---\n# One\n\n![A logo](logo.png)\n\n| a | b |\n|---|---|\n| 1 | 2 |\n"
    )
    done = subprocess.run(
        ["pandoc", "notes.md", "-o", "notes.pdf", f"--pdf-engine={engine}"], check=True, capture_output=True
    )
    pdf = Path("notes.pdf").read_bytes()
    assert texts(pdf) == ["Notes One A logo a b 1 2"] and b"/Image" in pdf and b"cannot load" not in done.stderr


def test_pdfkit_with_a_string(texts):
    pdf = pdfkit.from_string(
        "<p>Grüße", options={"page-size": "A5", "encoding": "UTF-8", "footer-right": "[Page]/[toPage]"}
    )
    assert texts(pdf) == ["Grüße 1/1"] and pypdfium2.PdfDocument(pdf)[0].get_size() == (420, 595)


def test_pdfkit_with_files_a_cover_contents_and_an_html_footer(texts):
    Path("cover.html").write_text("<h1>Cover</h1>")
    Path("a.html").write_text("<h1>One</h1><h2 style='page-break-before: always'>Two</h2>")
    Path("b.html").write_text("<h1>Three</h1>")
    Path("footer.html").write_text("<!DOCTYPE html><script>fill()</script><b class=page></b> of <b class=topage></b>")
    options = {"footer-html": "footer.html"}
    pdfkit.from_file(
        ["a.html", "b.html"], "out.pdf", options, toc={"toc-header-text": "In"}, cover="cover.html", cover_first=True
    )
    assert texts("out.pdf") == [
        "Cover",
        "In In 2 One 3 Two 4 Three 5 2 of 5",
        "One 3 of 5",
        "Two 4 of 5",
        "Three 5 of 5",
    ]
    outline = pypdfium2.PdfDocument("out.pdf").get_toc()
    assert [entry.get_title() for entry in outline] == ["In", "One", "Two", "Three"]
