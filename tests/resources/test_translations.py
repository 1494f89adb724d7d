import ast
import re
from string import Formatter

from resources.i18n import _, in_polish
from scripts import translations

SHOWS_TEXT = {
    "Label",
    "button",
    "MenuButton",
    "Column",
    "Refusal",
    "Problem",
    "Unreadable",
    "setText",
    "add",
    "addTab",
    "setAccessibleName",
    "setWindowTitle",
    "setPlaceholderText",
    "text",
    "heading",
    "title",
}
SAME_IN_BOTH = re.compile(r"[^a-z]*|Bonifikata")


def placeholders(text):
    return {name for _literal, name, _format, _conversion in Formatter().parse(text) if name}


def test_every_message_is_translated_and_compiled():
    """After changing a message, run `python -m scripts.translations`."""
    known, messages = translations.translations(), translations.messages()
    assert [each for each in messages if not known.get(each)] == []
    assert set(known) == set(messages)
    with in_polish():
        assert [
            each for each in messages if _(each) != known[each] or placeholders(each) != placeholders(known[each])
        ] == []


def test_no_text_reaches_the_window_without_translation():
    found = []
    for path in (path for package in ("desktop", "importers") for path in (translations.ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            name = isinstance(node, ast.Call) and getattr(node.func, "id", getattr(node.func, "attr", ""))
            if name in SHOWS_TEXT and node.args and isinstance(text := getattr(node.args[0], "value", None), str):
                found += [(path.name, text)] * (text[:1].isupper() and not SAME_IN_BOTH.fullmatch(text))
    assert found == []
