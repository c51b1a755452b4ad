#!/usr/bin/env python3
"""Other programs read imported pages, fields, passwords, inks and invoices: pypdf, PDFium, qpdf and Ghostscript.

Run it from the project's root, with REGLET naming the binary.
"""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

import numpy as np
import pypdf
import pypdfium2
from PIL import Image

REGLET = Path(os.environ.get("REGLET", "target/release/reglet")).resolve()
FONTS = ["--font-dir", str(Path("fonts").resolve()), "--no-system-fonts"]
PRESS = "/usr/share/color/icc/ghostscript/default_cmyk.icc"
FORM = """<form><p><label>Name <input name=user.name value=Zoë required maxlength=30 tabindex=2></label>
<p><input name=user.id value=17 readonly tabindex=1 style='text-align: right'> <input type=signature name=sign>
<p><textarea name=notes>one\ntwo</textarea> <input type=checkbox name=agree> <input type=checkbox name=agree checked>
<p><input type=radio name=size value=S checked> <input type=radio name=size value=L>
<p><select name=land><option value=de>Germany<option value=fr selected>France</select>
<select name=days multiple><option selected>Mon<option>Tue<option selected>Wed</select></form>"""
INVOICE = """<?xml version='1.0' encoding='ISO-8859-1'?><CrossIndustryInvoice><Name>Müller NUMBER</Name>
<GuidelineSpecifiedDocumentContextParameter><ID>urn:cen.eu:en16931:2017#compliant#urn:xeinkauf.de:kosit:xrechnung_3.0</ID>
</GuidelineSpecifiedDocumentContextParameter></CrossIndustryInvoice>"""


def run(*command: str | Path, status: int = 0) -> str:
    ran = subprocess.run(command, check=False, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert ran.returncode == status, ran.stdout
    return ran.stdout


def reglet(arguments: str, status: int = 0) -> str:
    return run(REGLET, "render", *arguments.split(), *FONTS, status=status)


def write(name: str, body: str) -> None:
    Path(name).write_text(f"<!DOCTYPE html><html lang=en><meta charset=utf-8><title>t</title>{body}", encoding="utf-8")


def drawn(name: str, page: int = 0) -> Any:
    document = pypdfium2.PdfDocument(name)
    document.init_forms()
    return np.asarray(document[page].render(scale=96 / 72).to_pil().convert("RGB"), int)


def resolved(value: Any) -> Any:
    return value.get_object()


def as_objects(value: Any) -> Any:
    kinds = pypdf.generic
    if isinstance(value, dict):
        return kinds.DictionaryObject({as_objects(key): as_objects(own) for key, own in value.items()})
    if isinstance(value, list):
        return kinds.RectangleObject(value)
    return kinds.NameObject(value) if value.startswith("/") else kinds.TextStringObject(value)


def photograph(size: tuple[int, int]) -> Image.Image:
    noise = np.random.default_rng(1).integers(0, 256, (size[1] // 8, size[0] // 8, 3), dtype=np.uint8)
    return Image.fromarray(noise).resize(size, Image.Resampling.BICUBIC)


class InFolder(unittest.TestCase):
    def setUp(self) -> None:
        folder = self.enterContext(tempfile.TemporaryDirectory())
        self.addCleanup(os.chdir, Path.cwd())
        os.chdir(folder)


class Imported(InFolder):
    def setUp(self) -> None:
        super().setUp()
        write("terms.html", "<h1>Terms</h1><a href=#b>on</a><h2 id=b style='break-before: page; background: red'>End</h2>")
        write("a.html", "<h1>Letter</h1>")
        reglet("terms.html -o terms.pdf")

    def test_a_turned_page_is_an_image_in_every_format(self) -> None:
        run("qpdf", "--rotate=90", "terms.pdf", "turned.pdf")
        write("b.html", "<p style='letter-spacing: 9px; color: blue'>a</p><img src='turned.pdf#page=2' width=500>")
        reglet("b.html -o b.pdf -f pdf,png --strict")
        pdf, png = drawn("b.pdf")[:1100, :790], np.asarray(Image.open("b.png").convert("RGB"), int)[:1100, :790]
        red = [(np.abs(page - [255, 0, 0]).max(axis=2) < 40) for page in (pdf, png)]
        self.assertGreater((red[0] & red[1]).sum(), 0.7 * (red[0] | red[1]).sum())
        self.assertIn("End", pypdfium2.PdfDocument("b.pdf")[0].get_textpage().get_text_range())

    def test_a_page_stands_wherever_an_image_may(self) -> None:
        for place in [
            "<svg width=400 height=400><image href='URL' width=400 height=400 /></svg>",
            "<object data='URL' width=400 height=400></object>",
            "<div style='height: 400px; background: url(URL) 0 0 / contain'></div>",
            "<img src='URL' width=400 style='filter: drop-shadow(1px 1px 2px) saturate(2)'>",
        ]:
            write("b.html", place.replace("URL", "terms.pdf#page=2"))
            reglet("b.html -o b.pdf --strict")
            self.assertGreater((drawn("b.pdf") == [255, 0, 0]).all(axis=2).sum(), 500, place)
        write("b.html", "<img src=terms.pdf#page=3>")
        self.assertIn("it has no page 3", reglet("b.html -o b.pdf"))

    def test_a_letterhead_is_embedded_once(self) -> None:
        Path("rows.csv").write_text("n\n" + "1\n" * 50)
        for name, sheet in [("plain", ""), ("headed", "@page { background: url(terms.pdf) }")]:
            write(f"{name}.html", f"<style>{sheet}</style>{{{{ n }}}}")
            reglet(f"{name}.html --data rows.csv --combine -o {name}.pdf --strict")
        plain, headed, letterhead = (Path(f"{name}.pdf").stat().st_size for name in ["plain", "headed", "terms"])
        self.assertLess(headed, plain + letterhead + 50 * 100)

    def test_added_pages_keep_links_and_outline_but_no_scripts(self) -> None:
        writer = pypdf.PdfWriter(clone_from="terms.pdf")
        script = {"/Subtype": "/Link", "/Rect": [0, 0, 9, 9], "/A": {"/S": "/JavaScript", "/JS": "SCRIPT()"}}
        launch = {"/Subtype": "/Link", "/Rect": [0, 0, 9, 9], "/A": {"/S": "/Launch", "/F": "SCRIPT"}}
        for link in [script, launch]:
            resolved(writer.pages[0]["/Annots"]).append(as_objects(link))
        writer.write("active.pdf")
        reglet("a.html terms.pdf --append active.pdf --combine --duplex -o all.pdf")
        run("qpdf", "--check", "all.pdf")
        reader = pypdf.PdfReader("all.pdf")
        outline: Any = reader.outline
        tops = [(entry.title, reader.get_destination_page_number(entry)) for entry in outline if "/Title" in entry]
        self.assertEqual(tops, [("Letter", 0), ("Terms", 1), ("Terms", 4), ("Terms", 6)])
        for page in [1, 4, 6]:
            (link,) = resolved(reader.pages[page]["/Annots"])
            self.assertEqual(resolved(link)["/Dest"][0], reader.pages[page + 1].indirect_reference)
        self.assertTrue((drawn("all.pdf", 7) == drawn("terms.pdf", 1)).all())
        self.assertNotIn(b"SCRIPT", Path("all.pdf").read_bytes())

    def test_what_cannot_be_taken_is_said(self) -> None:
        run("qpdf", "--encrypt", "a", "b", "256", "--", "terms.pdf", "locked.pdf")
        Path("cut.pdf").write_bytes(Path("terms.pdf").read_bytes()[:300])
        self.assertIn("locked with a password", reglet("a.html --append locked.pdf -o a.pdf", 1))
        self.assertIn("damaged", reglet("a.html cut.pdf --combine -o a.pdf", 1))
        self.assertIn("does not claim", reglet("a.html --append terms.pdf --pdf-standard a-2b -o a.pdf", 1))
        reglet("terms.html -o terms.pdf --pdf-standard a-2b")
        reglet("a.html --append terms.pdf --pdf-standard a-2b -o a.pdf")


class Pictures(InFolder):
    def test_pictures_have_the_resolution_that_is_asked_for(self) -> None:
        photograph((800, 400)).save("a.jpg", quality=95)
        Image.new("CMYK", (400, 400), (0, 255, 0, 0)).save("inks.jpg")
        write("a.html", "<img src=a.jpg style='width: 1in'><img src=inks.jpg style='width: 1in'>")
        reglet("a.html -o a.pdf --image-dpi 100")
        images = [entry.image for entry in pypdf.PdfReader("a.pdf").pages[0].images if entry.image]
        self.assertEqual([image.size for image in images], [(100, 50), (100, 100)])
        self.assertTrue((np.abs(drawn("a.pdf") - [255, 0, 255]).max(axis=2) < 9).sum() > 90 * 90)
        self.assertIn("--image-dpi", reglet("a.html -o a.pdf --dpi 100"))

    def test_a_lossy_webp_stays_small(self) -> None:
        photograph((400, 400)).save("a.webp", quality=75)
        write("a.html", "<img src=a.webp>")
        reglet("a.html -o a.pdf")
        self.assertLess(Path("a.pdf").stat().st_size, 2 * Path("a.webp").stat().st_size)


class Forms(InFolder):
    def setUp(self) -> None:
        super().setUp()
        write("a.html", FORM)
        reglet("a.html -o a.pdf --forms --strict")

    def test_fields_have_their_values_flags_and_order(self) -> None:
        reader = pypdf.PdfReader("a.pdf")
        fields = reader.get_fields() or {}
        found = {name: (own["/FT"], own.get("/V"), own["/Ff"] & 3) for name, own in fields.items() if "/FT" in own}
        expected = {
            "user.name": ("/Tx", "Zoë", 2),
            "user.id": ("/Tx", "17", 1),
            "sign": ("/Sig", None, 0),
            "notes": ("/Tx", "one\ntwo", 0),
            "agree": ("/Btn", "/Off", 0),
            "agree-2": ("/Btn", "/Yes", 0),
            "size": ("/Btn", "/S", 0),
            "land": ("/Ch", "fr", 0),
            "days": ("/Ch", ["Mon", "Wed"], 0),
        }
        self.assertEqual(found, expected)
        first, second = (resolved(widget) for widget in resolved(reader.pages[0]["/Annots"])[:2])
        self.assertEqual((first["/T"], first["/Q"], second["/TU"], second["/MaxLen"]), ("id", 2, "Name", 30))

    def test_fields_look_like_their_controls(self) -> None:
        reglet("a.html -o flat.pdf")
        self.assertLess((np.abs(drawn("a.pdf") - drawn("flat.pdf")).max(axis=2) > 128).sum(), 20)

    def test_each_field_is_filled_with_letters_that_the_page_lacks(self) -> None:
        values: dict[str, Any] = {"user.name": "Łukasz Žižek", "notes": "Ærø", "agree": "/Yes", "agree-2": "/Off"}
        values |= {"size": "/L", "land": "de", "days": ["Tue"]}
        for name, value in values.items():
            writer = pypdf.PdfWriter(clone_from="a.pdf")
            writer.update_page_form_field_values(writer.pages[0], {name: value}, auto_regenerate=False)
            writer.write("filled.pdf")
            self.assertEqual((pypdf.PdfReader("filled.pdf").get_fields() or {})[name]["/V"], value)
            self.assertGreater((drawn("filled.pdf") != drawn("a.pdf")).any(axis=2).sum(), 20, name)
            if name in ("user.name", "notes"):
                self.assertIn(str(value), run("pdftotext", "filled.pdf", "-"))


class Passwords(InFolder):
    def test_each_row_has_its_own_and_nothing_tells_it(self) -> None:
        write("a.html", "<title>Payslip</title><h1>Salary</h1><a href=https://example.org/>{{ id }}</a>" + FORM)
        Path("rows.csv").write_text("id,pin\n1,sécret-1\n2,sécret-2\n3,\n", encoding="utf-8")
        call = "a.html --data rows.csv -o out/{{id}}.pdf --forms --incremental --manifest run.jsonl --password {{pin}}"
        said = reglet(call, 1)
        self.assertIn("password is empty", said)
        self.assertIn("AESv3", run("qpdf", "--password=sécret-1", "--check", "out/1.pdf"))
        for wrong in ["", "sécret-2"]:
            run("qpdf", f"--password={wrong}", "--check", "out/1.pdf", status=2)
        self.assertIn("Salary", pypdfium2.PdfDocument("out/2.pdf", "sécret-2")[0].get_textpage().get_text_range())
        for file in [Path("run.jsonl"), *Path("out").rglob("*.jsonl"), Path("out/1.pdf")]:
            self.assertFalse(any(word in file.read_bytes() + said.encode() for word in [b"cret", b"example.org"]))
        Path("rows.csv").write_text("id,pin\n1,sécret-1\n2,other\n", encoding="utf-8")
        reglet(call)
        statuses = [json.loads(line)["status"] for line in Path("run.jsonl").read_text().splitlines()]
        self.assertEqual(statuses, ["skipped", "written"])

    def test_an_owner_password_alone_only_restricts(self) -> None:
        write("a.html", "a")
        run("env", "REGLET_OWNER_PASSWORD=mine", REGLET, "render", "a.html", "-o", "a.pdf")
        self.assertIn("modify other: not allowed", run("qpdf", "--show-encryption", "a.pdf"))
        self.assertIn("forbids passwords", reglet("a.html -o a.pdf --password x --pdf-standard a-2b", 2))


class Inks(InFolder):
    def plates(self, body: str, flags: str = "") -> str:
        write("a.html", f"<style>@page {{ size: 200px; margin: 20px }}</style>{body}")
        reglet(f"a.html -o a.pdf --strict {flags}")
        coverage = run("gs", "-q", "-o", "-", "-sDEVICE=inkcov", "a.pdf").split()[:4]
        return "".join(ink for ink, share in zip("CMYK", coverage) if float(share) > 0)

    def test_only_the_inks_that_were_asked_for_are_used(self) -> None:
        cyan, yellow = "device-cmyk(1 0 0 0)", "device-cmyk(0 0 60% 0)"
        for flags in ["", f"--pdf-standard x-4 --output-intent {PRESS}"]:
            for style, expected in [
                ("color: black", "K"),
                ("color: #555; box-shadow: 0 0 4px #0008; background: linear-gradient(white, gray)", "K"),
                (f"color: {cyan}; text-shadow: 1px 1px 2px", "C"),
                (f"border: 4px groove {yellow}", "YK"),
                (f"color: {cyan}; background: linear-gradient({yellow}, transparent)", "CY"),
            ]:
                self.assertEqual(self.plates(f"<p style='{style}'>Ink", flags), expected, style + flags)
            self.assertEqual(self.plates(f"<svg><circle r=40 fill='{cyan}'/></svg>", flags + " --allow overflow"), "C")

    def test_a_file_for_the_press_has_what_pdf_x_asks_for(self) -> None:
        self.plates("<a href=https://example.org/>a</a>", f"--pdf-standard x-4 --output-intent {PRESS}")
        reader = pypdf.PdfReader("a.pdf")
        page, (intent,) = reader.pages[0], resolved(reader.root_object["/OutputIntents"])
        self.assertEqual((reader.pdf_header, intent["/S"]), ("%PDF-1.6", "/GTS_PDFX"))
        self.assertEqual(intent["/DestOutputProfile"].get_data(), Path(PRESS).read_bytes())
        self.assertEqual([key in page for key in ["/TrimBox", "/BleedBox", "/Annots"]], [True, True, False])
        self.assertIn("/DefaultRGB", resolved(page["/Resources"])["/ColorSpace"])
        xmp = resolved(reader.root_object["/Metadata"]).get_data().decode()
        for name in ["GTS_PDFXVersion>PDF/X-4", "Trapped>False", "title>", "CreateDate>", "MetadataDate>", "DocumentID>"]:
            self.assertIn(f":{name}", xmp)

    def test_a_spot_colour_has_a_plate_of_its_own(self) -> None:
        gold = 'spot("Gold 871", device-cmyk(0 .2 .9 .1))'
        self.plates(f"<p style='color: {gold}; background: linear-gradient({gold}, device-cmyk(1 0 0 0))'>Ink")
        run("gs", "-q", "-o", "plate.tif", "-sDEVICE=tiffsep", "a.pdf")
        used = [file.name for file in sorted(Path().glob("plate(*")) if np.asarray(Image.open(file)).min() < 255]
        self.assertEqual(used, ["plate(Cyan).tif", "plate(Gold 871).tif"])


class Invoices(InFolder):
    def test_an_invoice_has_its_metadata_or_a_message(self) -> None:
        for name in "ab":
            Path(f"{name}.xml").write_text(INVOICE.replace("NUMBER", name), encoding="latin-1")
            write(f"{name}.html", f"<link rel=attachment href={name}.xml download=xrechnung.xml>Invoice")
        reglet("a.html -o a.pdf --pdf-standard a-3b --strict")
        self.assertIn(b"<fx:Version>3.0</fx:Version><fx:ConformanceLevel>XRECHNUNG<", Path("a.pdf").read_bytes())
        self.assertEqual(pypdf.PdfReader("a.pdf").attachments["xrechnung.xml"], [Path("a.xml").read_bytes()])
        self.assertIn("add --pdf-standard a-3b", reglet("a.html -o a.pdf"))
        self.assertIn("one electronic invoice", reglet("a.html b.html --combine -o all.pdf --pdf-standard a-3b", 1))
        Path("a.xml").write_text(INVOICE[:90], encoding="latin-1")
        self.assertIn("not well-formed", reglet("a.html -o a.pdf --pdf-standard a-3b", 1))

    def test_attachments_each_have_a_name(self) -> None:
        links = [f"<link rel=attachment href=data:,{text} download>" for text in "aba"]
        write("a.html", "".join(links))
        reglet("a.html -o a.pdf --pdf-standard a-3b")
        self.assertEqual(dict(pypdf.PdfReader("a.pdf").attachments), {"attachment": [b"a"], "attachment-2": [b"b"]})


if __name__ == "__main__":
    unittest.main()
