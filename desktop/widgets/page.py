"""Formatted, selectable text. This is the one place where text becomes HTML, and all of it is escaped."""

from collections.abc import Iterable, Sequence
from html import escape

from PySide6.QtWidgets import QTextBrowser

from desktop import theme


def _text(text: str) -> str:
    return escape(text).replace("\n", "<br>")


class Page:
    def __init__(self) -> None:
        self.parts: list[str] = []

    def text(self, text: str, tone: str = "", bold: bool = False, size: float = 10) -> "Page":
        style = (
            f"color:{theme.colour(tone).name()};font-size:{size}pt;font-weight:{700 if bold else 400};margin:0 0 6px 0"
        )
        self.parts += [f'<p style="{style}">{_text(text)}</p>'] if text else []
        return self

    def title(self, text: str) -> "Page":
        return self.text(text, bold=True, size=13)

    def heading(self, text: str) -> "Page":
        self.parts.append(
            f'<p style="font-weight:700;margin:10px 0 3px 0;color:{theme.colour("accent").name()}">{_text(text)}</p>'
        )
        return self

    def facts(self, pairs: Iterable[tuple[str, str]]) -> "Page":
        """Names and values; a pair with no value is left out."""
        muted = theme.colour("muted").name()
        rows = (
            f'<tr><td style="color:{muted};padding:1px 10px 1px 0">{_text(name)}</td><td>{_text(value)}</td></tr>'
            for name, value in pairs
            if value
        )
        self.parts.append(f'<table style="margin-bottom:6px">{"".join(rows)}</table>')
        return self

    def sums(self, rows: Sequence[tuple[str, str, str]]) -> "Page":
        """Each row is a main text, a remark under it, and an amount on the right."""
        cell = f"border-bottom:1px solid {theme.colour('line').name()};padding:3px 0"
        lines = (
            f'<tr><td style="{cell}">{_text(main)}<br><span '
            f'style="color:{theme.colour("muted").name()}">{_text(remark)}</span></td>'
            f'<td align="right" style="{cell};font-weight:700;white-space:nowrap">{_text(amount)}</td></tr>'
            for main, remark, amount in rows
        )
        self.parts.append(
            f'<table width="100%" style="border-collapse:collapse;margin-bottom:6px">{"".join(lines)}</table>'
        )
        return self


class PageView(QTextBrowser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setOpenLinks(False)
        self.setTabChangesFocus(True)
        self.document().setDocumentMargin(10)
        self._html = ""

    def present(self, page: Page) -> None:
        if (html := "".join(page.parts)) != self._html:
            self._html, position = html, self.verticalScrollBar().value()
            self.setHtml(html)
            self.verticalScrollBar().setValue(position)
