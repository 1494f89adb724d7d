"""A PDF in a window of its own."""

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.widgets import ask
from desktop.widgets.basics import button
from desktop.widgets.dialog import Dialog
from desktop.widgets.pdf import PdfView, print_pdf
from desktop.widgets.questions import busy
from resources.i18n import _
from services import files


class Viewer(Dialog):
    """A PDF that is no letter."""

    def __init__(self, parent: QWidget, desk: Desk, title: str, data: bytes, *, public: bool = False) -> None:
        super().__init__(parent, title)
        self.view = PdfView()
        self.view.present(data)

        def save() -> None:
            if path := ask.save_path(self, files.safe_name(title, ""), ".pdf"):
                busy(self, lambda _progress: files.write(path, data, public=public), desk.wrote)

        self.arrange(
            self.view,
            None,
            button(_("Print…"), lambda: print_pdf(self, data), primary=True),
            button(_("Save PDF…"), save),
            button(_("Close"), self.reject),
            width=860,
            height=900,
        )
