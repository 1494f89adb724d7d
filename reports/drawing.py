"""Turns laid-out letters into PDFs. In a long run a second process does it, while this one lays out the next.

That process is the program itself, started with `FLAG`. It answers each pickled batch on its standard input with one
on its standard output, and knows no register. multiprocessing would run the script that called `main` again.
"""

import io
import os
import pickle
import subprocess
import sys
from collections.abc import Generator, Iterable, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from more_itertools import chunked

from reports import reading_back
from reports.layout import Pages, overlay

FLAG = "--draw-letters"
LONG_RUN = 500
"""With fewer letters, starting the process takes about as long as it saves."""
_BATCH = 25


class Drawn(NamedTuple):
    pdf: bytes
    blocks: bytes


def _draw(pages: Pages) -> Drawn:
    return Drawn(pages.pdf(), reading_back.packed(pages.blocks))


def serve() -> None:
    """Ends when the program that started it does."""
    with open(0, "rb", closefd=False) as requests, open(1, "wb", closefd=False) as answers, suppress(EOFError):
        while True:
            pickle.dump([_draw(pages) for pages in pickle.load(requests)], answers)
            answers.flush()


class _Worker:
    """What it fails to draw is drawn here, so a refusal or a bug shows as it does in a short run."""

    def __init__(self) -> None:
        frozen = getattr(sys, "frozen", False)
        self._batch: Sequence[Pages] = ()
        self._process = subprocess.Popen(
            [sys.executable, *([] if frozen else ["-m", "bonifikata"]), FLAG],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=None if frozen else Path(__file__).parents[1],
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    def exchange(self, batch: Sequence[Pages]) -> list[Drawn]:
        """Hands it a batch, and gives the one before."""
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers
        try:
            drawn: list[Drawn] = pickle.load(answers) if self._batch else []
        except (EOFError, pickle.UnpicklingError):
            self._process.kill()
            drawn = [_draw(pages) for pages in self._batch]
        self._batch = batch
        with suppress(OSError):  # It has ended, as the next answer shows.
            requests.write(pickle.dumps(batch))
            requests.flush()
        return drawn

    def close(self) -> None:
        with suppress(OSError), self._process:
            self._process.kill()


def drawn(letters: Iterable[Pages], count: int) -> Generator[Drawn, None, None]:
    """In their order. Close the generator to end the second process."""
    if count < LONG_RUN or os.cpu_count() == 1:
        yield from map(_draw, letters)
        return
    with closing(_Worker()) as worker:
        for batch in chunked(letters, _BATCH):
            yield from worker.exchange(batch)
        yield from worker.exchange(())


def merged(pdfs: Iterable[bytes], duplex: bool = False) -> bytes:
    """With `duplex`, each document starts on a sheet of its own."""
    from pypdf import PdfWriter  # Slow to load, and issuing does not need it.

    writer = PdfWriter()
    for pdf in pdfs:
        writer.append(io.BytesIO(pdf))
        if duplex and len(writer.pages) % 2:
            writer.add_blank_page()
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()


def marked_void(pdf: bytes) -> bytes:
    """A copy that no one can take for a standing letter."""
    from pypdf import PdfReader, PdfWriter  # Slow to load, and issuing does not need it.

    mark = PdfReader(io.BytesIO(overlay("PISMO UNIEWAŻNIONE"))).pages[0]
    writer = PdfWriter(clone_from=io.BytesIO(pdf))
    for page in writer.pages:
        page.merge_page(mark)
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()
