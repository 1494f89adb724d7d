"""The opening and closing of each document, which the operator may edit."""

import re
from collections.abc import Mapping

from models.errors import Refusal
from resources.i18n import _

PLACEHOLDERS = ("odbiorca", "ppe", "adres", "operator", "numer", "data", "kwota")
_PLACEHOLDER = re.compile(r"\{([^{}]*)\}")
_CONTACT = "W razie pytań prosimy o kontakt, z podaniem numeru pisma {numer}."
DEFAULTS = {
    "grant.opening": (
        "Szanowni Państwo,\nuprzejmie informujemy, że udzielamy Państwu bonifikaty dla punktu poboru {ppe}."
    ),
    "grant.closing": f"Przepraszamy za niedogodności. {_CONTACT}",
    "correction.opening": (
        "Szanowni Państwo,\npo ponownym sprawdzeniu danych korygujemy bonifikatę dla punktu poboru {ppe}."
    ),
    "correction.closing": _CONTACT,
    "refusal.opening": "Szanowni Państwo,\nrozpatrzyliśmy Państwa wniosek o bonifikatę dla punktu poboru {ppe}.",
    "refusal.closing": _CONTACT,
    "notice.opening": (
        "Szanowni Państwo,\nzawiadamiamy o planowanej przerwie w dostarczaniu energii elektrycznej do punktu "
        "poboru {ppe}."
    ),
    "notice.closing": "Przepraszamy za niedogodności.",
    "poster.opening": "{operator} zawiadamia o planowanej przerwie w dostarczaniu energii elektrycznej.",
    "poster.closing": "Przepraszamy za niedogodności.",
    "certificate.opening": (
        "Na prośbę odbiorcy wydajemy zaświadczenie o przerwach w dostarczaniu energii elektrycznej do punktu "
        "poboru {ppe}."
    ),
    "certificate.closing": "Zaświadczenie sporządzono według stanu ewidencji na dzień {data}.",
    "claim_form.opening": (
        "Szanowni Państwo,\nz naszej ewidencji wynika, że przysługuje Państwu bonifikata, której udzielamy na wniosek."
    ),
    "claim_form.closing": "Wystarczy podpisać wniosek z następnej strony i odesłać go na nasz adres.",
}


def available(document: str) -> tuple[str, ...]:
    if document == "poster":
        return ("operator", "numer", "data")
    return PLACEHOLDERS if document in ("grant", "correction", "claim_form") else PLACEHOLDERS[:-1]


def check(key: str, text: str) -> None:
    allowed = available(key.partition(".")[0])
    listed = ", ".join(f"{{{name}}}" for name in allowed)
    for name in _PLACEHOLDER.findall(text):
        if name not in allowed:
            raise Refusal(_("Unknown placeholder {name}. Available: {listed}.", name=f"{{{name}}}", listed=listed), key)
    if re.search("[{}]", _PLACEHOLDER.sub("", text)):
        raise Refusal(_("A curly bracket is not closed. Available: {listed}.", listed=listed), key)
    if len(text) > 2000:
        raise Refusal(_("It is longer than {count} characters.", count=2000), key)


def fill(text: str, values: Mapping[str, str]) -> str:
    """One pass, so a value that looks like a placeholder stays as it is."""
    return _PLACEHOLDER.sub(lambda match: values.get(match[1], match[0]), text)
