"""Polish text: searching without case or accents, and alphabetical order."""

import re
import unicodedata

POLISH_ORDER = {"ą": "a~", "ć": "c~", "ę": "e~", "ł": "l~", "ń": "n~", "ó": "o~", "ś": "s~", "ź": "z~", "ż": "z~~"}
_SORT = str.maketrans(POLISH_ORDER)
_PLAIN = str.maketrans("ąćęłńóśźż", "acelnoszz")


def fold(text: str) -> str:
    """Lower case, with no accents."""
    if text.isascii():
        return text.lower()
    text = text.lower().translate(_PLAIN)
    if text.isascii():
        return text
    return "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))


def words(text: str) -> str:
    """Folded letters and digits, one space between words: the form in which names are compared."""
    return " ".join(re.findall(r"[a-z0-9]+", fold(text)))


def sort_key(text: str) -> str:
    """Łódź after Lublin."""
    return text.lower().translate(_SORT)


def name_key(name: str) -> str:
    """Case and spacing do not make another line, station or circuit."""
    return re.sub(r" ?(\W) ?", r"\1", " ".join(name.casefold().split()))


def natural_key(text: str) -> list[tuple[str, int]]:
    """Leśna 9 before Leśna 10."""
    return [(sort_key(letters), int(digits[:9] or 0)) for letters, digits in re.findall(r"([^0-9]*)([0-9]*)", text)]
