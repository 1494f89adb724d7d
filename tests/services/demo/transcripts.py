"""The demo at a fixed clock, as text to compare with `golden`. To renew it: python -m tests.services.demo.transcripts

A transcript holds nothing of the machine: no user, path, or file's metadata.
"""

import hashlib
import re
import tempfile
import zipfile
from collections import Counter
from itertools import groupby
from pathlib import Path

import openpyxl

from models.searching import Query
from resources import i18n
from services.demo import building
from services.documents import archive
from services.transfer import exports
from tests.helpers import Clock
from tests.reports.paper import assert_tidy, read_pages

GOLDEN = Path(__file__).with_name("golden")
NOW = "2025-10-15 12:00:30"
LETTERS = {
    "refusal": "Odmawiamy",
    "certificate": "Liczba przerw",
    "claim-form": "Wniosek o udzielenie",
    "poster": "Planowane wyłączenie",
    "notice": "Przewidywany czas",
    "grant-outage": "Wniosek dotyczący",
    "grant-voltage": "ΔU",
    "grant-delay": "Dni zwłoki",
}
"""The first letter with these words stands for its kind."""
SHOWN_ROWS = 3


def digest(lines):
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()[:12]


def abridged(lines, shown=SHOWN_ROWS):
    if len(lines) <= shown + 1:
        return lines
    return [*lines[:shown], f"… {len(lines) - shown} more, digest {digest(lines[shown:])}"]


def _style(text):
    return f"{text.size:.3g}{'b' * text.bold}{'' if text.colour == '#000000' else text.colour}"


def of_pdf(pdf):
    """Text by baseline, each piece after its left edge and any new style; then shapes by style, with their bounds."""
    pages = read_pages(pdf)
    assert_tidy(pages)
    for number, page in enumerate(pages, 1):
        yield f"== page {number}"
        for baseline, texts in groupby(page.texts, lambda each: f"{each.box.bottom:.1f}"):
            pieces = (
                f"[{style}] " + " ".join(f"@{each.box.left:.1f} {each.words}" for each in alike)
                for style, alike in groupby(texts, _style)
            )
            yield f"{baseline} {' '.join(pieces)}"
        for style in sorted({each.style for each in page.shapes}):
            bounds = [",".join(f"{edge:.1f}" for edge in each.box) for each in page.shapes if each.style == style]
            yield f"{style}: {'; '.join(abridged(bounds))}"


def of_workbook(path):
    for sheet in openpyxl.load_workbook(path):
        setup = sheet.page_setup
        yield f"== {sheet.title}: frozen {sheet.freeze_panes}, filter {sheet.auto_filter.ref}"
        yield f"paper {setup.paperSize} {setup.orientation}, pages {setup.fitToWidth} by {setup.fitToHeight}"
        yield "widths " + " ".join(f"{name}{each.width:.0f}" for name, each in sheet.column_dimensions.items())
        yield from abridged(
            [
                " | ".join(f"{cell.value} [{'b' if cell.font.b else cell.number_format}]" for cell in row)
                for row in sheet.iter_rows()
            ]
        )
    with zipfile.ZipFile(path) as book:
        for name in sorted(book.namelist()):
            if re.fullmatch(r"xl/(charts|drawings)/\w+\.xml", name):
                parts = re.findall(r"<(?:c:f|a:t|xdr:row|xdr:col)>([^<]*)", book.read(name).decode())
                yield f"{Path(name).stem}: {' | '.join(parts)}"


def of_documents(folder):
    issued, amount, written = building.write_out(folder, Clock(NOW))
    files = {path.name: path for path in written}
    letters = [files[name].read_bytes() for name in sorted(files) if name.startswith("BON")]
    texts = [" ".join(line for page in read_pages(pdf) for line in page.lines) for pdf in letters]
    found = {"issued": [f"{len(issued)} letters for {amount}", *(name for name in files if not name.startswith("BON"))]}
    for name, words in LETTERS.items():
        found[name] = of_pdf(next(pdf for pdf, text in zip(letters, texts, strict=True) if words in text))
    found["yearly-report"] = of_pdf(files["zestawienie-2025.pdf"].read_bytes())
    found["yearly-workbook"] = of_workbook(files["zestawienie-2025.xlsx"])
    found["publication"] = of_pdf(files["wskazniki-2025.pdf"].read_bytes())
    found["publication-page"] = files["wskazniki-2025.html"].read_text("utf-8").splitlines()
    found["quality-report"] = of_pdf(files["jakosc-energii.pdf"].read_bytes())
    return found


def of_facts(folder):
    with building.build(folder, Clock(NOW)) as register:
        written = exports.export_all(register, folder / "export")
        letters = archive.search(register, Query()).items
    facts = []
    for path in (*written, folder / building.ANALYSER_FILE):
        facts += [f"== {path.name}", *abridged(path.read_text("utf-8-sig").splitlines(), 10)]
    counts = Counter(f"{each.day} {each.document_type}" for each in letters)
    facts += ["== letters", *(f"{kind}: {count}" for kind, count in sorted(counts.items()))]
    facts.append(f"to the points with digest {digest(sorted(each.ppe for each in letters))}")
    return {"facts": facts}


def renew():
    i18n.set_language("en")
    with tempfile.TemporaryDirectory() as scratch:
        for name, lines in (of_documents(Path(scratch, "out")) | of_facts(Path(scratch))).items():
            (GOLDEN / f"{name}.txt").write_text("\n".join(lines) + "\n", "utf-8", newline="\n")


if __name__ == "__main__":
    renew()
