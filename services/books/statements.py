"""A reconciliation as a file. It names letters and points, and no customer."""

from datetime import date
from pathlib import Path

from models.errors import Progress, no_progress
from models.results.books import Reconciliation
from reports import reconciliation_report
from services import files
from services.books import reconciling
from services.register.register import Register
from services.register.settings import stationery

_WRITERS = {".pdf": reconciliation_report.as_pdf, ".xlsx": reconciliation_report.as_xlsx}


def rendered(register: Register, reconciliation: Reconciliation, suffix: str) -> bytes:
    with register.read() as connection:
        paper = stationery(connection, needs_operator=False)
    return _WRITERS[suffix](paper, reconciliation)


def export(register: Register, first: date, last: date, path: Path, progress: Progress = no_progress) -> Reconciliation:
    """Gives what it wrote."""
    suffix = files.format_of(path, *_WRITERS)
    reconciliation = reconciling.reconcile(register, first, last, progress)
    files.write(path, rendered(register, reconciliation, suffix))
    return reconciliation
