"""What free text says that changes a row: in a remark, a cause, a title or a sheet's name."""

import re
from functools import lru_cache

from models.text import words

_TOPICS = {
    "void": r"odwol(an|uj|ac)|anul|wycof|przeloz|przesun\w* (na|z|termin)|rezygn|uniewazn|storn|duplik|\bdubel|zdubl"
    r"|\bnie ?(odby|wykonan|zrealiz|aktualn|wazn|aktywn|doszlo|wylacz|potwierdz|uwzgled|liczy|bylo (przerw|wylacz))"
    r"|(bledn|testow|probn|usuni|falszyw|skresl|powtorz)\w* (wpis|zapis|zglosz|alarm|rekord|odczyt)|omylk|pomylk"
    r"|(wpis|zapis|zgloszenie|rekord|odczyt) (bledn|testow|probn|usuni|skresl)|^(test|blad|bledn\w+)$|zastapion"
    r"|cwicze|symulac|bez (przerw|wylacz)|prac\w* pod napieciem|\bppn\b|bledn\w+ wprowadz"
    r"|^(prace |wylaczenie )?wstrzyman[aeoy]$|cancel|called off|withdrawn|postpone|resched|\bvoid"
    r"|\bnot (done|carried|perform|executed)|did not|false alarm|supersed|deleted|in error|test entry|invalid",
    "times": r"faktyczn\w+ (\w+ )*\d|w rzeczywistosci|skroco|przedluz|z przerw|dwukrotn|\d razy|czesc\w* odbiorc"
    r"|(zalacz|wlacz|przywroc|zakoncz|restored)\w* (\w+ ){0,3}\d\d? \d\d\b|agregat|zasil\w* rezerwow|generator"
    r"|oprocz|z wyjatk|except|dni robocz|weekend|weekday|co (drugi|tydzien)|weekly|korekt|poprawk"
    r"|szacow|orientacyjn|prognoz|przewidyw|forecast|estimated|nadal trwa|na noc|termin rezerw|takze \d|przez \d+ dn",
    "daily": r"codzien|dziennie|kazd\w+ (z )?(dni|noc)|co (dzien|noc)|conocn|daily|(each|every|per) (day|night)",
    "next_day": r"nast\w* (dn|dob)|dn\w+ nastepn|nazajutrz|(next|following) day",
    "exclusion": r"instalacj\w+ (odbiorc|klient|wewn)|wstrzyman\w+ (dost|zasil)|windykac|stop\w+ zasilania|nie wlicz"
    r"|^(wstrzymanie|ograniczenie|instalacja)$|ogranicz\w+ dost|customer (s )?install",
    "public_notice": r"(bez|brak|nie) ?(po|za)wiadom|bez uprzedz|niezapowiedz|(no|without) notice",
    "planned": r"(?<!\bnie )\b(planow|planned)",
    "unplanned": r"\bnie ?planow|^(wylaczenie |przerwa )?awar|unplanned",
}
_PATTERNS = {topic: re.compile(pattern) for topic, pattern in _TOPICS.items()}
_AS_ZEROS = str.maketrans("123456789", "0" * 9)
"""Texts that differ only in their figures are judged once."""
KINDS = frozenset({"planned", "unplanned"})


def topics(text: str) -> frozenset[str]:
    """`void` says that the row is no record, and `times` that its times or points are not the whole truth."""
    return _topics(text.translate(_AS_ZEROS))


@lru_cache(maxsize=10_000)
def _topics(text: str) -> frozenset[str]:
    plain = words(text)
    said = frozenset(topic for topic, pattern in _PATTERNS.items() if pattern.search(plain))
    return said - KINDS if said >= KINDS else said
