"""Titles in an office's own words, read by their stems. A title with one unknown word is not read at all."""

import re

_STEMS = {
    "off": r"wylacz\w*|wyl|odlacz\w*|zanik\w*|off",
    "event": r"awari[ia]|zdarzeni[ae]|przerw[ya]|uszkodzeni[ae]|outage|interruption|fault",
    "start": r"od|rozpocz\w*|pocz\w*|wystapi\w*|powstani\w*|start\w*|begin\w*|from",
    "end": r"do|wlacz\w*|wl|zalacz\w*|zal|przywr\w*|zakoncz\w*|zak|koniec|konca|wznowi\w*|powrot\w*|podani[ae]|"
    r"end\w*|restor\w*|finish\w*|to|on",
    "repair": r"usuni\w*",
    "day": r"data|dzien|dnia|date",
    "clock": r"godz\w*|g|hour",
    "time": r"czas|time",
    "length": r"trwani[ae]|dlugosc|duration",
    "without": r"bez|braku",
    "plan": r"plan\w*",
    "expected": r"przew\w*|prognoz\w*|szac\w*|spodziewan\w*|orientacyjn\w*|expected|estimated|forecast",
    "": r"i|w|z|and|of|zasil\w*|napieci[ae]|dostaw\w*|energii|elektrycznej|pradu|prac|faktyczn\w*|rzeczywist\w*|"
    r"ponown\w*|odbiorcow|supply|power|switched|actual|laczny|calkowity|hh|mm|ss|gg|dd|rrrr|yyyy|utc|h|min\w*|"
    r"s|sek\w*|dni\w*",
}
_ANY_STEM = re.compile("|".join(f"(?P<{name or 'filler'}>{stems})" for name, stems in _STEMS.items()))
_NAME = r"(?:(?:nr|numer|numery|nazwa|nazwy|kod|id|symbol|oznaczenie|wykaz|lista|wylaczon\w+) )*"
_REST = r"(?: (?:transf\w*|trafo|tr|sn|nn|zasil\w*|wylaczon\w+|nr|numer|nazwa|bez napiecia|15 0 4|15|20|0 4|kv))*"
_PLACES = {
    "station": re.compile(rf"{_NAME}(?:stacj[aei]|st|trafo|trafostacj[aei]|transformator\w*|substations?){_REST}"),
    "line": re.compile(rf"{_NAME}(?:lini[ae]|linii|ciagu?(?: liniow\w+)?){_REST}"),
    "circuit": re.compile(rf"{_NAME}(?:obwod[uy]?|obw){_REST}"),
    "ppe": re.compile(rf"{_NAME}ppe(?: odbiorc\w+)?"),
}
_KIND = re.compile(
    r"(?:(?:czy|rodzaj|typ|przerw[ay]|wylaczeni[ae]) )*(?:(nie ?planow\w+|awar\w+|unplanned)|planow\w+|planned)"
)
_MAILING = re.compile(r"\b(?:adres )?(?:do )?(?:koresp\w*|kor|wysylk\w*|mailing)\b")
MAILING_PARTS = {
    "address": "mailing_address",
    "house": "mailing_house",
    "flat": "mailing_flat",
    "postcode": "mailing_postcode",
    "town": "mailing_town",
    "post_office": "mailing_post_office",
}
OF_THE_POINT = re.compile(r"^(?:ppe|adres ppe|adres) | (?:ppe|punktu(?: poboru)?|obiektu)$")


def _edge(stems: set[str]) -> str:
    """ "Koniec wyłączenia" is an end, though "Wyłączenie" alone is a start."""
    if "start" in stems:
        return "period" if "end" in stems else "start"
    if stems & {"end", "repair"}:
        return "end"
    return "start" if "off" in stems else ""


def time_field(title: str) -> str:
    """The field of a log's times that a folded title names, or nothing."""
    matches = [_ANY_STEM.fullmatch(word) for word in title.split()]
    if not all(matches):
        return ""
    stems = {str(match.lastgroup) for match in matches if match}
    edge = _edge(stems)
    if "without" in stems:
        return "length" if "time" in stems and not edge else ""
    if "length" in stems:
        return "" if stems & {"start", "end", "plan", "expected", "repair", "day"} else "length"
    if "repair" in stems and not stems & {"day", "clock"}:
        return ""  # "Czas usunięcia awarii" may be a moment or a duration.
    if stems & {"plan", "expected"}:
        if "expected" in stems:
            return "expected_end" if edge == "end" else ""
        return f"plan_{edge}" if edge in ("start", "end") else ""
    if edge == "period":
        return edge
    if not edge and "event" in stems:
        if "day" in stems:
            return "start" if stems & {"clock", "time"} else "date"
        return "start_clock" if "clock" in stems else "length" if "time" in stems else ""
    if not edge:
        return "start" if "day" in stems and stems & {"clock", "time"} else ""
    return f"{edge}_clock" if "clock" in stems and "day" not in stems else edge


def agrees(word: str, name: str) -> bool:
    """Whether a word in the title of a time adds nothing to the field that it was taken for."""
    stem = str(match.lastgroup) if (match := _ANY_STEM.fullmatch(word)) else ""
    return stem in ("filler", "day", "clock", "time", "event", "off", *name.split("_")) or bool(
        stem and name == "period"
    )


def place_field(title: str) -> str:
    return next((name for name, pattern in _PLACES.items() if pattern.fullmatch(title)), "")


def kind_field(title: str) -> str:
    """Of a column whose ticks mark one kind of outage."""
    match = _KIND.fullmatch(title)
    return "" if match is None else "unplanned_mark" if match[1] else "planned_mark"


def without_mailing(title: str) -> str | None:
    """What is left of a title such as "Ulica (koresp.)"; None if it is not about the mailing address."""
    return " ".join(_MAILING.sub(" ", title).split()) or "adres" if _MAILING.search(title) else None
