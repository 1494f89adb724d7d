"""An issued document as an e-mail draft."""

from email.message import EmailMessage
from email.policy import SMTP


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
