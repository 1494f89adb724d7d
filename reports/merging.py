"""Several documents as one file for the print room."""

import io
from collections.abc import Iterable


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
