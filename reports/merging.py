"""Several documents as one file for the print room."""

import io
from collections.abc import Iterable

from reports.layout import overlay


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
