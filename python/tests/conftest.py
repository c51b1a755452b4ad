import io
import os
import shutil

import pypdfium2
import pytest

pytest_plugins = ["pytester"]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def texts():
    """The words on each page of a PDF."""
    return lambda pdf: [" ".join(page.get_textpage().get_text_range().split()) for page in pypdfium2.PdfDocument(pdf)]


@pytest.fixture
def picture():
    from PIL import Image

    file = io.BytesIO()
    Image.linear_gradient("L").resize((40, 20)).save(file, "PNG")
    return file.getvalue()


@pytest.fixture
def stand_ins(tmp_path_factory, monkeypatch):
    """Puts links to the command on the PATH, under the other programs' names."""
    folder = tmp_path_factory.mktemp("bin")
    for name in ["weasyprint", "wkhtmltopdf"]:
        (folder / name).symlink_to(shutil.which("reglet"))
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")
