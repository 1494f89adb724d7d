"""Steps that the tests of services and reports share."""

import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

from models.inputs.datasets import DATASETS
from models.rules.records import Scope
from models.searching import Query
from models.store import copying
from presentation import field_text
from services.documents import archive, granting, issuing
from services.recording import facts, points
from services.settlement import settling
from tests.helpers import FIRM, HOME, pdf_text, ppe, refused
from tests.reports.paper import read_pages

ROOT = Path(__file__).parents[2]
SCHEMAS = ROOT / "tests" / "schemas"


def issue(office):
    return granting.issue_due(office.register, None).letters


def text_of(office, letter):
    return pdf_text(archive.pdf(office.register, [letter.id]))


def claim(office, code=HOME, day="2025-06-20"):
    return facts.save(office.register, "claims", {"ppe": code, "received": day, "topic": "przerwy"})


def digests(register, *without):
    with register.read() as connection:
        return {name: value for name, value in copying.digests(connection).items() if name not in without}


def many_due(office, count):
    office.load(
        "points",
        "PPE;Odbiorca;Napięcie;Grupa;Stacja;Zużycie roczne\n"
        + "".join(f"{ppe(100 + index)};F{index};SN;III;Park;8760\n" for index in range(count)),
    )
    office.outage(Scope(station="Park"))


def dying(step, location, *words):
    command = [
        sys.executable,
        "-m",
        "tests.services.register.dying",
        str(step),
        "--db",
        str(location),
        *map(str, words),
    ]
    return subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", check=False)


def spoil(path, how):
    if how in ("newer", "foreign"):
        if how == "foreign":
            path.unlink()
        with closing(sqlite3.connect(path)) as connection, connection:
            connection.execute(
                "CREATE TABLE notes (text)"
                if how == "foreign"
                else "UPDATE bonifikata_version SET version_num = '9999'"
            )
    else:
        data = path.read_bytes()
        path.write_bytes(
            {"text": b"x", "cut": data[: len(data) // 2], "garbled": data[:-30_000] + b"\xff" * 30_000}[how]
        )


def texts(values, **changes):
    return {
        field.name: field_text.typed(field, values.get(field.name)) for field in DATASETS["points"].columns
    } | changes


def amend(office, code, reason="pomyłka", since=None, **changes):
    """Retype some fields of a point's form: from the day `since`, or else as a correction."""
    (entry,) = points.search(office.register, Query(code)).items
    original = points.form_values(office.register, entry.customer_id)
    return points.save(office.register, texts(original, **changes), original, reason, since=since)


def pages_of(office, letter):
    return read_pages(archive.pdf(office.register, [letter.id]))


def fields_of(work, *arguments, **named):
    """The fields that a refusal points at."""
    return [each.field for each in refused(work, *arguments, **named).problems]


def grant(office, reason=""):
    """Settle every account as a clerk who has picked all that can be granted."""
    chosen = [each for each in office.owed() if each.grantable]
    return granting.issue_selection(office.register, granting.for_chosen(office.register, chosen), reason)


def account(office, code=FIRM):
    (found,) = [each for each in settling.accounts(office.register, code) if not each.is_empty]
    return found


def sums(office, code=FIRM):
    """Owed and granted, for each account at the point."""
    return [(each.owed, each.granted) for each in settling.accounts(office.register, code) if not each.is_empty]


def send_out(office, plan):
    """Issue notices, and record them as posted today."""
    issued = issuing.issue(office.register, plan)
    archive.mark_posted(office.register, [letter.id for letter in issued], office.register.when().today)
    return issued
