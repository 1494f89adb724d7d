"""Each type of document's title, and the opening and closing that an operator starts from and may edit."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from models.document_types import DocumentType
from models.errors import Refusal
from resources.i18n import N_, _, n_

PLACEHOLDERS = ("odbiorca", "ppe", "adres", "operator", "numer", "data", "kwota")
WITHOUT_AMOUNT = ("odbiorca", "ppe", "adres", "operator", "numer", "data")
WITHOUT_ADDRESSEE = ("operator", "numer", "data")
CONTACT = "W razie pytań prosimy o kontakt, z podaniem numeru pisma {numer}."
_PLACEHOLDER = re.compile(r"\{([^{}]*)\}")


class Wording(NamedTuple):
    title: str
    opening: str
    closing: str
    placeholders: Sequence[str] = WITHOUT_AMOUNT


_OF_TYPE = {
    DocumentType.GRANT: Wording(
        N_("Grant"),
        "Szanowni Państwo,\nuprzejmie informujemy, że udzielamy Państwu bonifikaty dla punktu poboru {ppe}.",
        f"Przepraszamy za niedogodności. {CONTACT}",
        PLACEHOLDERS,
    ),
    DocumentType.CORRECTION: Wording(
        N_("Correction"),
        "Szanowni Państwo,\npo ponownym sprawdzeniu danych korygujemy bonifikatę dla punktu poboru {ppe}.",
        CONTACT,
        PLACEHOLDERS,
    ),
    DocumentType.REFUSAL: Wording(
        N_("Refusal"),
        "Szanowni Państwo,\nrozpatrzyliśmy Państwa wniosek o bonifikatę dla punktu poboru {ppe}.",
        CONTACT,
    ),
    DocumentType.ANSWER: Wording(
        N_("Answer to a case"),
        "Szanowni Państwo,\nrozpatrzyliśmy Państwa zgłoszenie dotyczące punktu poboru {ppe}.",
        CONTACT,
    ),
    DocumentType.NOTICE: Wording(
        N_("Outage notice"),
        "Szanowni Państwo,\nzawiadamiamy o planowanej przerwie w dostarczaniu energii elektrycznej do punktu "
        "poboru {ppe}.",
        "Przepraszamy za niedogodności.",
    ),
    DocumentType.POSTER: Wording(
        N_("Outage poster"),
        "{operator} zawiadamia o planowanej przerwie w dostarczaniu energii elektrycznej.",
        "Przepraszamy za niedogodności.",
        WITHOUT_ADDRESSEE,
    ),
    DocumentType.CANCELLATION: Wording(
        N_("Cancellation of an outage"),
        "{operator} odwołuje zapowiedzianą przerwę w dostarczaniu energii elektrycznej.",
        "Przepraszamy za zamieszanie.",
        WITHOUT_ADDRESSEE,
    ),
    DocumentType.ADVANCE_NOTICE: Wording(
        N_("Advance notice of a change"),
        "Szanowni Państwo,\nzawiadamiamy o zmianie w sieci, która dotyczy punktu poboru {ppe}.",
        "W razie pytań prosimy o kontakt i podanie numeru tego pisma.",
    ),
    DocumentType.CERTIFICATE: Wording(
        N_("Certificate of interruptions"),
        "Na prośbę odbiorcy wydajemy zaświadczenie o przerwach w dostarczaniu energii elektrycznej do punktu "
        "poboru {ppe}.",
        "Zaświadczenie sporządzono według stanu ewidencji na dzień {data} r.",
    ),
    DocumentType.CLAIM_FORM: Wording(
        N_("Claim form"),
        "Szanowni Państwo,\nz naszej ewidencji wynika, że przysługuje Państwu bonifikata, której udzielamy na wniosek.",
        "Wystarczy podpisać wniosek z następnej strony i odesłać go na nasz adres.",
        PLACEHOLDERS,
    ),
    DocumentType.CONSENT: Wording(
        N_("Consent to e-mail"),
        "Szanowni Państwo,\ninformujemy, że mogą Państwo otrzymywać od nas korespondencję w postaci elektronicznej.",
        CONTACT,
    ),
    DocumentType.DUPLICATE: Wording(
        N_("Duplicate"),
        "Powtarzamy treść pisma z aktualnymi danymi adresata.",
        "Duplikat nie zmienia rozliczeń.",
    ),
}
TITLES = {document_type: wording.title for document_type, wording in _OF_TYPE.items()}
"""Untranslated."""
DEFAULTS = {
    f"{document_type}.{part}": text
    for document_type, wording in _OF_TYPE.items()
    for part, text in (("opening", wording.opening), ("closing", wording.closing))
}
"""By the key of its setting."""


def check(key: str, text: str) -> None:
    allowed = _OF_TYPE[DocumentType(key.partition(".")[0])].placeholders
    listed = ", ".join(f"{{{name}}}" for name in allowed)
    for name in _PLACEHOLDER.findall(text):
        if name not in allowed:
            raise Refusal(_("Unknown placeholder {name}. Available: {listed}.", name=f"{{{name}}}", listed=listed), key)
    if re.search("[{}]", _PLACEHOLDER.sub("", text)):
        raise Refusal(_("A curly bracket is not closed. Available: {listed}.", listed=listed), key)
    if len(text) > 2000:
        raise Refusal(n_("It is longer than {count} character.", "It is longer than {count} characters.", 2000), key)


def fill(text: str, values: Mapping[str, str]) -> str:
    """One pass, so a value that looks like a placeholder stays as it is."""
    return _PLACEHOLDER.sub(lambda match: values.get(match[1], match[0]), text)
