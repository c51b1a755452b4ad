import io
from pathlib import Path

import flask
import pypdfium2
import pytest

from reglet.weasyprint import CSS, HTML, Attachment, default_url_fetcher
from reglet.weasyprint.text.fonts import FontConfiguration
from reglet.weasyprint.urls import URLFetcher, URLFetcherResponse


def test_every_kind_of_source_and_target(texts):
    Path("a.tpl").write_text("<p>café", encoding="latin-1")
    sources = [
        {"string": "<p>café"},
        {"filename": "a.tpl"},
        {"guess": Path("a.tpl")},
        {"file_obj": io.StringIO("café")},
    ]
    for source in [*sources, {"url": Path("a.tpl").absolute().as_uri()}]:
        assert texts(HTML(**source, encoding="latin-1").write_pdf(font_config=FontConfiguration())) == ["café"]
    file = io.BytesIO()
    assert HTML(string="a").write_pdf(file) is HTML(string="a").write_pdf("a.pdf") is None
    assert file.getvalue() == Path("a.pdf").read_bytes()


def test_a_sheet_is_a_user_sheet_with_its_own_base(texts, tmp_path_factory):
    elsewhere = tmp_path_factory.mktemp("sheets")
    (elsewhere / "more.css").write_text("p::after { content: 'c' !important }")
    sheets = [CSS(string="p::before { content: 'x' }"), CSS(string="@import 'more.css';", base_url=elsewhere)]
    page = "<style>*::before, *::after { content: none } :where(p)::before { content: 'a' }</style><p>b"
    assert texts(HTML(string=page).write_pdf(stylesheets=sheets)) == ["abc"]


def test_pages_are_chosen_joined_and_zoomed(texts):
    first = HTML(string="<style>@page { size: 400px }</style>a<p style='break-before: page'>b").render()
    assert [page.width for page in first.pages] == [400, 400]
    joined = first.copy([first.pages[1], *HTML(string="c").render().pages, first.pages[0]]).write_pdf(zoom=2)
    assert texts(joined) == ["b", "c", "a"] and pypdfium2.PdfDocument(joined)[0].get_size() == (600, 600)


def test_options_are_honoured_or_refused():
    html = HTML(string="<title>a</title>a")
    pdf = html.write_pdf(pdf_variant="pdf/a-3b", attachments=[Attachment(string="1,2", name="a.csv")])
    assert b"pdfaid" in pdf and pypdfium2.PdfDocument(pdf).count_attachments() == 1
    with pytest.warns(UserWarning, match="full_fonts"):
        html.write_pdf(full_fonts=True)
    with pytest.raises(ValueError, match="a-1b"):
        html.write_pdf(pdf_variant="pdf/a-1b")


def test_a_fetcher_that_passes_a_url_on_does_not_lift_the_confinement(texts, tmp_path_factory, caplog):
    outside = tmp_path_factory.mktemp("outside") / "a.css"
    outside.write_text("p::after { content: 'secret' }")

    def fetcher(url):
        return {"string": "p::before { content: 'é' }"} if url.startswith("app:") else default_url_fetcher(url)

    page = f"<link rel=stylesheet href=app:a><link rel=stylesheet href={outside}><p>-"
    assert texts(HTML(string=page, url_fetcher=fetcher).write_pdf()) == ["é-"]
    assert "outside the root" in caplog.text


def test_a_flask_view_serves_its_static_files_through_a_fetcher(texts, picture, tmp_path, caplog):
    Path("static").mkdir()
    Path("static/site.css").write_text("h1::after { content: ' paid' } h1 { background: url(logo.png) }")
    Path("static/logo.png").write_bytes(picture)
    app = flask.Flask("shop", root_path=str(tmp_path))

    class Static(URLFetcher):
        def fetch(self, url, headers=None):
            if not url.startswith(flask.request.url_root):
                return super().fetch(url, headers)
            response = flask.current_app.test_client().get(url)
            return URLFetcherResponse(url=url, body=response.data, headers={"Content-Type": response.content_type})

    @app.get("/invoice")
    def invoice():
        page = flask.render_template_string(
            "<link rel=stylesheet href={{ url_for('static', filename='site.css') }}><h1>42"
        )
        return HTML(string=page, base_url=flask.request.url, url_fetcher=Static()).write_pdf()

    pdf = app.test_client().get("/invoice").data
    assert texts(pdf) == ["42 paid"] and b"/Image" in pdf and not caplog.text
