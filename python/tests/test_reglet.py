import json
import os
import pickle
import signal
import subprocess
import threading
import time
from pathlib import Path

import pytest

import reglet

PAGE = "<!DOCTYPE html><p style='font: 15px/20px serif'>one<br>two<sup style='font-size: 15px'>2</sup>"


def test_the_package_and_the_command_agree():
    Path("a.html").write_text(PAGE)
    document = reglet.Engine(page_size="A5").lay_out(path="a.html")

    def command(*words):
        return subprocess.run(
            ["reglet", *words, "a.html", "--page-size=A5"], stdout=subprocess.PIPE, check=False
        ).stdout

    assert document.pdf(annotate=True) == command("render", "-o-", "--annotate=usual")
    assert document.layout() == json.loads(command("render", "-o-", "-fjson"))
    assert document.explain() == json.loads(command("explain", "--json"))
    assert document.lint() == json.loads(command("lint", "--json")) != []


def test_formats_and_the_notebook():
    document = reglet.Engine(page_size="100px 50px", margin="0").lay_out("<p>a<p style='break-before: page'>b")
    assert (document.page_count, len(document.svg())) == (2, 2)
    assert int.from_bytes(document.png(dpi=192)[0][16:20], "big") == 200
    assert "reglet-baselines" in document._repr_svg_()


def test_an_error_has_its_code_and_its_place():
    Path("deep.html").write_text("\n\n" + "<div>" * 20)
    with pytest.raises(reglet.Error) as raised:
        reglet.render(path="deep.html", limit={"nesting": 9})
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.code, error.file, error.line) == ("limit", "deep.html", 3)
    with pytest.raises(TypeError, match="colour"):
        reglet.render("a", colour=True)


def test_warnings_are_told_allowed_or_denied():
    page = "<!DOCTYPE html><img src=absent.png>"
    with pytest.warns(reglet.DocumentWarning, match="missing-image"):
        reglet.render(page)
    assert reglet.Engine(allow="missing-image", strict=True).lay_out(page).warnings == []
    with pytest.raises(reglet.Error, match="absent.png"):
        reglet.Engine(deny=["missing-image"]).lay_out(page)


def test_sheets_come_as_text_from_the_base_or_from_the_callback(texts):
    Path("site").mkdir()
    Path("site/a.css").write_text("p::before { content: 'a' }")
    threads = set()

    def fetch(url):
        threads.add(threading.get_ident())
        return b"p::after { content: 'b' }" if url == "app://b.css" else None

    page = "<link rel=stylesheet href=a.css><link rel=stylesheet href=app://b.css><p>-"
    pdf = reglet.render(page, base="site/", fetch=fetch, css=["p { text-transform: uppercase }"])
    assert (texts(pdf), threads) == (["A-B"], {threading.get_ident()})


def test_a_callback_s_fault_is_raised_and_a_missing_resource_is_a_warning():
    page = "<!DOCTYPE html><img src=a.png>"
    with pytest.raises(ZeroDivisionError):
        reglet.render(page, fetch=lambda url: 1 / 0)
    [warning] = reglet.Engine(fetch=lambda url: Path("absent").read_bytes()).lay_out(page).warnings
    assert warning.code == "missing-image"


def test_an_interrupt_ends_a_call_and_the_engine_goes_on():
    # The callback runs while the call is under way, and the timer's thread needs the GIL.
    engine = reglet.Engine(fetch=lambda url: threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start() or b"")
    with pytest.raises(KeyboardInterrupt) as raised:
        engine.lay_out("<link rel=stylesheet href=a.css>" + "<p>many words " * 400_000)
        time.sleep(60)
    assert raised.traceback[-1].name == "lay_out"
    assert engine.lay_out("a").page_count == 1


def test_the_fixture_asks_for_a_snapshot_and_names_the_cause_of_a_change(pytester):
    def run(height, *options):
        page = f"<style>p {{ line-height: {height}px }}</style><p>a"
        pytester.makepyfile(test_letter=f"def test_it(layout_snapshot): layout_snapshot(html={page!r})")
        return pytester.runpytest_subprocess(*options)

    run(20).stdout.fnmatch_lines(["*no snapshot*--reglet-update*"])
    run(20, "--reglet-update").assert_outcomes(passed=1)
    run(20).assert_outcomes(passed=1)
    run(100).stdout.fnmatch_lines(["*line-height 100px, was 20px*"])
