"""Issued documents on their way out: one file for the print room, or an e-mail draft."""

import io
from collections.abc import Iterable
from email.message import EmailMessage
from email.policy import SMTP


def merged(pdfs: Iterable[bytes], duplex: bool = False) -> bytes:
    """With `duplex`, each document starts on a sheet of its own."""
    from pypdf import PdfWriter

    writer, output = PdfWriter(), io.BytesIO()
    for pdf in pdfs:
        writer.append(io.BytesIO(pdf))
        if duplex and len(writer.pages) % 2:
            writer.add_blank_page()
    writer.write(output)
    return output.getvalue()


def _header(text: str) -> str:
    """One line, which no reader can take for an encoded word."""
    return " ".join(text.split()).replace("=?", "= ?")


def draft(sender: str, recipient: str, subject: str, body: str, file_name: str, pdf: bytes) -> bytes:
    """The addresses are valid or empty."""
    message = EmailMessage(SMTP)
    message["X-Unsent"] = "1"
    for name, value in (("From", sender), ("To", recipient), ("Subject", subject)):
        if value:
            message[name] = _header(value)
    message.set_content(body, cte="quoted-printable")
    message.add_attachment(pdf, maintype="application", subtype="pdf", filename=file_name)
    return message.as_bytes()
