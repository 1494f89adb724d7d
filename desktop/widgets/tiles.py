"""A row of headline figures, each above its caption."""

from collections.abc import Mapping

from desktop.widgets.basics import Label, column, row


class Tiles:
    def __init__(self, captions: Mapping[str, str]) -> None:
        self._figures = {name: Label("…", "figure", wrap=False) for name in captions}
        self.row = row(*(column(self._figures[name], Label(caption, "muted")) for name, caption in captions.items()))

    def present(self, **texts: str) -> None:
        for name, text in texts.items():
            self._figures[name].setText(text)
