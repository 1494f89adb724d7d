"""Formatted, selectable text. Its HTML comes from one template, which escapes all of it."""

from collections.abc import Iterable
from typing import NamedTuple

from PySide6.QtWidgets import QTextBrowser

from desktop import theme
from presentation.colours import Tone
from presentation.html import template


def _html(macro: str, *values: object) -> str:
    return str(getattr(template("pane").module, macro)(*values))


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is rich text, so it is always given some."""
    return _html("tooltip", text)


class SumRow(NamedTuple):
    main: str
    remark: str
    """Under the main text."""
    amount: str
    """On the right."""


class Page:
    def __init__(self) -> None:
        self.parts: list[str] = []

    def text(self, text: str, tone: Tone = Tone.PLAIN, *, bold: bool = False, size: float = 10) -> "Page":
        """An empty text adds nothing."""
        if text:
            self.parts.append(_html("paragraph", text, theme.colour(tone).name(), size, 700 if bold else 400))
        return self

    def title(self, text: str, status: str = "", tone: Tone = Tone.PLAIN) -> "Page":
        """`status` stands beside it as a badge."""
        self.parts.append(_html("title", text, status, theme.colour(tone).name(), theme.background(tone).name()))
        return self

    def heading(self, text: str) -> "Page":
        self.parts.append(_html("heading", text, theme.colour("accent").name()))
        return self

    def facts(self, pairs: Iterable[tuple[str, str]]) -> "Page":
        """Names and values; a pair with no value is left out."""
        if filled := [(name, value) for name, value in pairs if value]:
            self.parts.append(_html("facts", filled, theme.colour(Tone.MUTED).name()))
        return self

    def sums(self, rows: Iterable[SumRow]) -> "Page":
        self.parts.append(_html("sums", rows, theme.colour(Tone.MUTED).name(), theme.colour("line").name()))
        return self


class PageView(QTextBrowser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setOpenLinks(False)
        self.setTabChangesFocus(True)
        self.document().setDocumentMargin(12)
        self._html = ""

    def present(self, page: Page) -> None:
        if (html := "".join(page.parts)) != self._html:
            self._html = html
            position = self.verticalScrollBar().value()
            self.setHtml(html)
            self.verticalScrollBar().setValue(position)
