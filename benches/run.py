#!/usr/bin/env python3
"""Times a build of Reglet on documents that this script writes, always the same. It needs Linux or macOS."""

import argparse
import csv
import os
import random
import struct
import subprocess
import sys
import tempfile
import time
import zlib
from collections.abc import Callable
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
VOCABULARY = """the of and a to in that is it for with as on by at from line page letter type paper ink press margin
chapter printer setting measure between leading baseline paragraph compositor justified ascender punctuation"""
WORDS = VOCABULARY.split()
STYLE = """@page { size: A4; margin: 22mm }
body { margin: 0; font: 11pt/1.35 serif }
p { margin: 0 0 6pt; text-align: justify }
table { width: 100%; border-collapse: collapse; font: 9pt/1.3 sans-serif }
th, td { padding: 3pt 5pt; border-bottom: 0.5pt solid #888; text-align: left }
tbody tr:nth-child(even) { background: #eee }
img { width: 30% }"""

# It writes its files into a folder, and gives the arguments that name them.
Workload = Callable[[Path, random.Random], list[str]]


def write_page(path: Path, body: str) -> str:
    path.write_text(f'<!DOCTYPE html><html lang="en"><title>Sample</title><style>{STYLE}</style>{body}')
    return str(path)


def words(rng: random.Random, least: int, most: int) -> str:
    return " ".join(rng.choices(WORDS, k=rng.randint(least, most)))


def prose(rng: random.Random, paragraphs: int) -> str:
    return "".join(
        f"<p>{words(rng, 20, 60).capitalize()}, <em>{words(rng, 1, 3)}</em> {words(rng, 20, 60)}.</p>"
        for _ in range(paragraphs)
    )


def one_letter(folder: Path, rng: random.Random) -> list[str]:
    return [write_page(folder / "letter.html", prose(rng, 5))]


def letters(folder: Path, rng: random.Random) -> list[str]:
    return [write_page(folder / f"{number}.html", prose(rng, 5)) for number in range(200)]


def book(folder: Path, rng: random.Random) -> list[str]:
    chapters = (f"<h2>Chapter {number + 1}</h2>{prose(rng, 25)}" for number in range(100))
    return [write_page(folder / "book.html", "".join(chapters))]


def ledger(folder: Path, rng: random.Random) -> list[str]:
    rows = "".join(f"<tr><td>{row + 1}<td>{words(rng, 3, 16)}<td>{rng.uniform(1, 9000):,.2f}" for row in range(5000))
    return [write_page(folder / "ledger.html", f"<table><thead><tr><th>No.<th>Item<th>Amount<tbody>{rows}</table>")]


def noisy_png(rng: random.Random, width: int, height: int) -> bytes:
    """It has alpha, and each pixel differs a little from the one to its left, as in a photograph."""

    def chunk(name: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))

    small_steps = bytes([0, 0, 0, 1, 1, 2, 255, 254] * 32)
    rows = b"".join(b"\1" + rng.randbytes(4 * width).translate(small_steps) for _ in range(height))
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(rows, 1)) + chunk(b"IEND", b"")


def pictures(folder: Path, rng: random.Random) -> list[str]:
    for number in range(24):
        (folder / f"{number}.png").write_bytes(noisy_png(rng, 800, 600))
    return [write_page(folder / "pictures.html", "".join(f'<img src="{n}.png" alt=""> ' for n in range(24)))]


def reminders(folder: Path, rng: random.Random) -> list[str]:
    with (folder / "rows.csv").open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["Invoice", "Customer", "Address", "Amount due", "Due date", "Note"])
        for number in range(20_000):
            name, address = words(rng, 2, 3).title(), f"{number % 90 + 1} Sample Road\nSampleton"
            rows.writerow([number + 1000, name, address, f"{rng.uniform(5, 9000):.2f}", "2026-04-01", ""])
    return [str(PROJECT / "examples/merge/_reminder.html"), "--data", str(folder / "rows.csv"), "--combine"]


WORKLOADS: dict[str, Workload] = {
    "one-letter": one_letter,
    "letters": letters,
    "book": book,
    "ledger": ledger,
    "pictures": pictures,
    "reminders": reminders,
}


def run(command: list[str]) -> tuple[float, float]:
    """Milliseconds by the clock, and of CPU time."""
    start = time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen(command).pid, 0)
    if status != 0:
        sys.exit(f"{command[0]} failed")
    return 1000 * (time.perf_counter() - start), 1000 * (usage.ru_utime + usage.ru_stime)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", metavar="WORKLOAD", help=f"of {', '.join(WORKLOADS)}; default: all")
    parser.add_argument("--reglet", default=str(PROJECT / "target/release/reglet"), help="the program to time")
    parser.add_argument("--runs", type=int, default=5, help="how often each is run; the best run counts")
    parser.add_argument("-j", dest="threads", default="1", help="how many threads Reglet uses")
    options = parser.parse_args()
    if unknown := set(options.workloads) - set(WORKLOADS):
        parser.error(f"there is no workload {min(unknown)}")
    if not Path(options.reglet).is_file():
        parser.error(f"{options.reglet} is missing; build it with `cargo build --release`")
    print(f"{'workload':12}{'ms':>9}{'CPU ms':>9}{'PDF KiB':>9}")
    for name in options.workloads or WORKLOADS:
        with tempfile.TemporaryDirectory() as scratch:
            inputs, out = WORKLOADS[name](Path(scratch), random.Random(0)), Path(scratch, "out")
            target = f"{out}/all.pdf" if "--combine" in inputs else f"{out}/"
            command = [options.reglet, "render", *inputs, "-o", target, "-j", options.threads, "--quiet"]
            clock, cpu = min(run(command) for _ in range(options.runs))
            size = sum(file.stat().st_size for file in out.rglob("*.pdf")) / 1024
            print(f"{name:12}{clock:9.1f}{cpu:9.1f}{size:9.0f}", flush=True)


if __name__ == "__main__":
    main()
