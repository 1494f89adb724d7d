"""The letter that changes a granted amount. `granting` drafts it, together with the ledger's rows."""

from presentation import wording
from resources.i18n import N_
from services.documents.definition import Definition

DEFINITION = Definition(
    title=N_("Correction"),
    opening="Szanowni Państwo,\npo ponownym sprawdzeniu danych korygujemy bonifikatę dla punktu poboru {ppe}.",
    closing=wording.CONTACT,
    placeholders=wording.PLACEHOLDERS,
)
