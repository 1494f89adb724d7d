"""The part of a claim's form in which the clerk ticks the interruptions that it is about."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from desktop import tasks
from desktop.widgets.basics import Label, column
from desktop.widgets.form import Form
from desktop.widgets.ticks import TickList
from models.results.cases import Claimable
from models.rules.codes import Topic
from presentation import field_text
from presentation.tables import case_tables
from resources.i18n import _
from services.register.register import Register
from services.settlement import claiming


class ClaimedOutages(QWidget):
    """What is claimed but not on the list stands in the input below it."""

    changed = Signal()

    def __init__(self, register: Register) -> None:
        super().__init__()
        self._register = register
        self._ppe = ""
        self._applies = True
        self._loader = tasks.Loader(self, lambda _refusal: self._offer([]))
        self.list = TickList()
        self.list.setFixedHeight(132)
        self.others = QLineEdit(placeholderText=_("Days that are not on the list, with commas"))
        self.others.setAccessibleName(self.others.placeholderText())
        hint = Label(
            _("The answer grants or refuses each one. With none ticked, the claim is about them all."), "muted"
        )
        self.setLayout(column(self.list, self.others, hint))
        self.setFocusProxy(self.list)
        self.list.changed.connect(self.changed)
        self.others.textChanged.connect(lambda _text: self.changed.emit())

    def follow(self, form: Form) -> None:
        """It lists the interruptions of the form's point and customer, up to its day of receipt."""

        def show() -> None:
            self._applies = form.text("topic") != field_text.typed(form.fields["topic"], Topic.VOLTAGE)
            form.show_field("outages", self._applies)

        def look_up() -> None:
            texts = form.texts()
            if texts["ppe"] != self._ppe:
                self._ppe = texts["ppe"]
                self.list.tick_all(False)
            self._loader.load(lambda _progress: claiming.claimable(self._register, texts), self._offer)

        form.editors["topic"].currentIndexChanged.connect(lambda _index: show())
        for name in ("ppe", "received", "claimant"):
            form.editors[name].textChanged.connect(lambda _text: look_up())
        show()
        look_up()

    def _names(self) -> list[str]:
        typed = (part.strip() for part in self.others.text().split(","))
        return sorted({*self.list.ticked(), *filter(None, typed)})

    def _offer(self, entries: list[Claimable]) -> None:
        names, listed = self._names(), {entry.name for entry in entries}
        self.list.present(case_tables.claimable(entries), names.__contains__)
        self.others.setText(", ".join(name for name in names if name not in listed))

    def text(self) -> str:
        return ", ".join(self._names()) if self._applies else ""

    def setText(self, text: str) -> None:
        self.list.tick_all(False)
        self.others.setText(text)
