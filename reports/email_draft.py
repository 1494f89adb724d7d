"""An issued document as an e-mail, to send or to save as a draft."""

from email.message import EmailMessage
from email.policy import SMTP


def _header(text: str) -> str:
    """One line, which no reader can take for an encoded word."""
    return " ".join(text.split()).replace("=?", "= ?")


def message(sender: str, recipient: str, subject: str, body: str, file_name: str, pdf: bytes) -> EmailMessage:
    """The addresses are valid or empty."""
    made = EmailMessage(SMTP)
    for name, value in (("From", sender), ("To", recipient), ("Subject", subject)):
        if value:
            made[name] = _header(value)
    made.set_content(body, cte="quoted-printable")
    made.add_attachment(pdf, maintype="application", subtype="pdf", filename=file_name)
    return made


def as_draft(made: EmailMessage) -> bytes:
    made["X-Unsent"] = "1"
    return made.as_bytes()
