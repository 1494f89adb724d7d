"""XLSX, XLS and ODS, through `workbook_worker`."""

import pickle
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

from importers.cells.cell import Unreadable
from importers.containers import delimited, foreign, workbook_worker
from importers.containers.sheet import Chunk, Sheet, SheetStart
from importers.limits import (
    LARGEST_UNPACKED,
    LARGEST_WORKBOOK,
    MEGABYTE,
    MOST_COLUMNS,
    MOST_WORKBOOK_CELLS,
)
from models.errors import Progress
from resources.i18n import _

_PATIENCE = 1200
"""Tenths of a second for one answer from the worker."""


def _fault(cause: str) -> Unreadable:
    if cause in foreign.KINDS:
        return foreign.refusal(cause)
    if cause == "cell":
        return delimited.cell_too_long()
    messages = {
        "password": _("The workbook is protected by a password. Save a copy without one."),
        "entities": _("The file holds XML entities, which are not read."),
        "unpacked": _("Unpacked, the workbook is larger than {size} MB. Split it.", size=LARGEST_UNPACKED // MEGABYTE),
        "cells": _(
            "A sheet spans more than {cells} cells or {columns} columns.",
            cells=MOST_WORKBOOK_CELLS,
            columns=MOST_COLUMNS,
        ),
    }
    return Unreadable(
        messages.get(cause) or _("The file is damaged, too large, or not a workbook. Save it again as XLSX or CSV.")
    )


def _messages(path: Path, progress: Progress) -> Iterator[SheetStart | Chunk | str]:
    frozen = getattr(sys, "frozen", False)
    target = [workbook_worker.FLAG] if frozen else ["-m", workbook_worker.__name__]
    with (
        subprocess.Popen(
            [sys.executable, *target, str(path.absolute())],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=None if frozen else Path(__file__).parents[2],
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        ) as worker,
        ThreadPoolExecutor(1) as listener,
    ):
        assert worker.stdout is not None
        try:
            while True:
                answer = listener.submit(pickle.load, worker.stdout)
                for _tenth in range(_PATIENCE):
                    if wait([answer], 0.1).done:
                        break
                    progress(0, 0)
                if not answer.done() or answer.exception():
                    raise _fault("damaged")
                message = answer.result()
                if message == workbook_worker.DONE:
                    return
                if isinstance(message, str) and message != workbook_worker.END:
                    raise _fault(message)
                yield message
        finally:
            worker.kill()


def read(path: Path, progress: Progress) -> Iterator[Sheet]:
    if path.stat().st_size > LARGEST_WORKBOOK:
        raise Unreadable(_("The file is larger than {size} MB. Split it.", size=LARGEST_WORKBOOK // MEGABYTE))
    messages = _messages(path, progress)

    def chunks(height: int) -> Iterator[Chunk]:
        for message in messages:
            if not isinstance(message, Chunk):
                return
            progress(message.first_row, height)
            yield message

    for message in messages:
        if isinstance(message, SheetStart):
            yield Sheet(file=path.name, form=_("workbook"), chunks=chunks(message.height), **message._asdict())
