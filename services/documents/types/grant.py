"""The letter that grants bonifications. `granting` drafts it, together with the ledger's rows."""

from presentation import wording
from resources.i18n import N_
from services.documents.definition import Definition

DEFINITION = Definition(
    title=N_("Grant"),
    opening="Szanowni Państwo,\nuprzejmie informujemy, że udzielamy Państwu bonifikaty dla punktu poboru {ppe}.",
    closing=f"Przepraszamy za niedogodności. {wording.CONTACT}",
    placeholders=wording.PLACEHOLDERS,
)
