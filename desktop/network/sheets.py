"""Switching sheets: writing one step by step, printing it, and ticking it off."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import Desk, Section
from desktop.letters.viewer import Viewer
from desktop.network.operating import OperateDialog
from desktop.widgets.actions import Action, Controls, desk_buttons
from desktop.widgets.basics import Label, button, card, column, panel, row
from desktop.widgets.dialog import Dialog
from desktop.widgets.form import Form
from desktop.widgets.form_dialog import FilledForm, FormDialog, ask_for_reason
from desktop.widgets.page import Page, PageView
from desktop.widgets.place_inputs import complete
from desktop.widgets.questions import busy
from desktop.widgets.screen import split
from desktop.widgets.table import Table
from models.errors import Refusal
from models.inputs.datasets import DATASETS
from models.inputs.fields import Field
from models.results.network import Sheet, SheetDetail, Step
from models.roles import Role
from presentation.colours import Tone
from presentation.listing import Listing
from presentation.tables import network_tables
from resources.i18n import _
from services import forms, sheets
from services.forms import Leaning
from services.switching import editing

_TIME = sheets.STEP_FIELDS[0]
_KIND = DATASETS["switching"].by_name["planned"]


def _findings(page: Page, detail: SheetDetail) -> Page:
    for text, tone in network_tables.sheet_findings(detail):
        page.text(text, tone)
    return page


class SheetDialog(Dialog):
    """A step joins the list only once the network has been seen to take it."""

    def __init__(
        self, parent: QWidget, desk: Desk, sheet: Sheet, steps: Sequence[Step] = (), seen: SheetDetail | None = None
    ) -> None:
        super().__init__(parent, _("Switching sheet"))
        self.desk, self._sheet, self._seen = desk, sheet, seen
        self._steps, self._initial = list(steps), list(steps) if seen else []
        self._detail: SheetDetail | None = None
        self.head = Form([sheets.TITLE, _KIND])
        self.head.fill(sheet._asdict())
        self.head.editors["planned"].setEnabled(seen is None)
        self.head.editors["planned"].currentIndexChanged.connect(lambda _index: self._try(self._steps))
        self.step = Form(sheets.STEP_FIELDS, desk.register)
        self.step.fill({"closed": False})
        self.step.editors["start"].leaning = Leaning.FUTURE
        self.table = Table(
            "",
            _("Steps"),
            source=lambda *_asked: network_tables.steps(self._detail.steps if self._detail else ()),
            empty=_("Give the first step's time and switch, and press Enter."),
            compact=True,
        )
        self.table.activated.connect(lambda at, _column: self._edit(at))
        self.findings = PageView(_("Effect"))
        add = button(_("Add the step"), self._add, icon="plus")
        add.setDefault(True)
        self._controls: Controls[int] = Controls(desk)
        self.table.chosen.connect(lambda: self._controls.present(self.table.current()))
        on_step = self._controls.buttons(
            Action(_("Edit…"), self._edit, applies=self._is_open),
            Action(_("Move up"), self._move_up, applies=lambda at: at and self._is_open(at - 1)),
            Action(
                _("Remove"), lambda at: self._try([*self._steps[:at], *self._steps[at + 1 :]]), applies=self._is_open
            ),
        )
        on_all = button(_("Add the way back…"), self._add_way_back), button(_("Move to another time…"), self._move)
        side = column(self.head, card(Label(_("Next step"), "heading"), self.step, row(None, add)), (self.findings, 1))
        listed = column((self.table, 1), row(*on_step, None, *on_all), Label(network_tables.disclaimer(), "muted"))
        left = panel(side)
        left.setFixedWidth(440)
        save = button(_("Save the sheet"), self.submit, primary=True)
        self.arrange(row(left, (listed, 1)), None, save, button(_("Cancel"), self.reject), width=1320, height=660)
        self._loader = tasks.Loader(self, self._refused)
        tasks.Loader(self, self._refused).load(
            lambda _progress: sorted({edge.switch for edge in editing.edges_of(desk.register)} - {""}),
            lambda names: complete(self.step.editors["switch"], names),
        )
        self._try(self._steps)

    def _is_open(self, at: int) -> bool:
        return self._detail is not None and at < len(self._detail.steps) and not self._detail.steps[at].done

    def _typed_sheet(self) -> Sheet:
        return self._sheet._replace(
            title=self.head.text("title"), planned=forms.value(_KIND, self.head.text("planned"))
        )

    def _previewed(self, sheet: Sheet, steps: Sequence[Step]) -> SheetDetail | None:
        in_order = sorted(steps, key=lambda step: step.at)
        return sheets.preview(self.desk.register, sheet, in_order) if steps else None

    def _try(self, steps: Sequence[Step]) -> None:
        sheet = self._typed_sheet()
        self._loader.load(lambda _progress: self._previewed(sheet, steps), self._present)

    def _present(self, detail: SheetDetail | None) -> None:
        self._detail, self._steps = detail, [result.step for result in detail.steps] if detail else []
        self.notice.say()
        self.step.show_problems(())
        self.table.refresh()
        self.findings.present(_findings(Page(), detail) if detail else Page())

    def _refused(self, refusal: Refusal) -> None:
        self.notice.say_lines(self.step.show_problems(self.head.show_problems(refusal.problems)))

    def _add(self) -> None:
        sheet, steps, texts = self._typed_sheet(), list(self._steps), self.step.texts()

        def added(detail: SheetDetail | None) -> None:
            self._present(detail)
            self.step.set_text("start", texts["start"])
            self.step.fill({"switch": "", "note": ""})
            self.step.editors["switch"].setFocus()

        busy(self, lambda _progress: self._previewed(sheet, [*steps, sheets.parsed_step(texts)]), added, self._refused)

    def _ask(
        self,
        title: str,
        fields: Sequence[Field],
        values: Mapping[str, object],
        alter: Callable[[FilledForm], Sequence[Step]],
        intro: str = "",
    ) -> None:
        sheet = self._typed_sheet()
        FormDialog(
            self,
            register=self.desk.register,
            title=title.rstrip("…"),
            groups=[fields],
            save=lambda entry: self._previewed(sheet, alter(entry)),
            saved=self._present,
            values=values,
            intro=intro,
            action="OK",
        ).open()

    def _edit(self, at: int) -> None:
        steps = self._steps
        if self._is_open(at):
            values = steps[at]._asdict() | {"start": steps[at].at}
            self._ask(
                _("Edit…"),
                sheets.STEP_FIELDS,
                values,
                lambda entry: [*steps[:at], sheets.parsed_step(entry.texts), *steps[at + 1 :]],
            )

    def _move_up(self, at: int) -> None:
        """The two exchange their times too."""
        earlier, later = self._steps[at - 1 : at + 1]
        self.table.wanted = at - 1
        self._try(
            [
                *self._steps[: at - 1],
                later._replace(at=earlier.at),
                earlier._replace(at=later.at),
                *self._steps[at + 1 :],
            ]
        )

    def _add_way_back(self) -> None:
        def with_way_back(entry: FilledForm) -> list[Step]:
            if (at := forms.value(_TIME, entry.texts["start"])) <= steps[-1].at:
                raise Refusal(_("The end must be after the start."), "start")
            return [*steps, *sheets.way_back(steps, at)]

        if steps := self._steps:
            intro = _("When does the work end? Every step is then undone, the last one first.")
            self._ask(_("Add the way back…"), [_TIME], {"start": steps[-1].at}, with_way_back, intro)

    def _move(self) -> None:
        done = [step for at, step in enumerate(self._steps) if not self._is_open(at)]

        def moved(entry: FilledForm) -> list[Step]:
            by = forms.value(_TIME, entry.texts["start"]) - steps[0].at
            return [*done, *(step._replace(at=step.at + by) for step in steps)]

        if steps := self._steps[len(done) :]:
            intro = _("When is the next step to be done? The later ones move with it.")
            self._ask(_("Move to another time…"), [_TIME], {"start": steps[0].at}, moved, intro)

    def has_unsaved_work(self) -> bool:
        return self._steps != self._initial or self.head.text("title") != self._sheet.title

    def submit(self) -> None:
        def saved(sheet_id: int) -> None:
            self.accept()
            self.desk.done()
            self.desk.go(Section.NETWORK, sheet._replace(id=sheet_id))

        sheet, steps = self._typed_sheet(), self._steps
        if self.step.text("switch").strip():
            self._refused(Refusal(_("This step is not on the sheet yet. Add it, or clear this field."), "switch"))
        else:
            busy(
                self, lambda _progress: sheets.save(self.desk.register, sheet, steps, self._seen), saved, self._refused
            )


class SheetsPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.table = Table(
            "sheets",
            _("Switching sheets"),
            source=lambda _query, _progress: network_tables.sheets(sheets.listed(desk.register)),
            empty=_("Plan work step by step with a new sheet, or choose a place on the diagram and isolate it."),
        )
        self._controls: Controls[SheetDetail] = Controls(desk)
        self.about = PageView(_("Switching sheet"))
        self.about.setMaximumHeight(170)
        self.steps = Table("", _("Steps"), source=lambda *_asked: self._listed_steps(), compact=True)
        dispatcher = Role.DISPATCHER
        tick: Action[SheetDetail] = Action(
            self._tick_caption,
            self._tick,
            dispatcher,
            lambda detail: detail.next_step,
            hides=True,
            primary=True,
            icon="check",
            key="F7",
        )
        buttons = self._controls.buttons(
            tick,
            Action(_("Print…"), self._print, icon="printer"),
            Action(
                _("Outage and notices"),
                lambda detail: desk.go(Section.OUTAGES, detail.sheet.outage_id),
                applies=lambda detail: detail.outage,
            ),
        )
        more = self._controls.menu(
            _("Change"),
            Action(_("Edit…"), self._edit, dispatcher),
            Action(_("Remove…"), self._remove, dispatcher),
            icon="pencil",
        )
        self._controls.bind_keys(self, tick)
        self.steps.activated.connect(lambda *_row: self._controls.run(tick))
        self._loader = tasks.Loader(self, self._refused)
        self.table.chosen.connect(self._load)
        new: Action[Desk] = Action(
            _("New sheet…"), lambda _desk: SheetDialog(self, desk, Sheet("")).open(), dispatcher, icon="plus"
        )
        for control in desk_buttons(desk, new):
            self.table.tools.addWidget(control)
        pane = panel(column(self.about, row(*buttons[:2], None), (self.steps, 1), row(*buttons[2:], more, None)))
        self.setLayout(column(split("sheets", self.table, pane, shares=(4000, 7600))))

    def refresh(self) -> None:
        self.table.refresh()

    def reveal(self, sheet: Sheet) -> None:
        self.table.reveal(sheet.id, lambda: sheet.title)

    def _listed_steps(self) -> Listing:
        detail = self._controls.subject
        return network_tables.steps(detail.steps if detail else ())

    def _tick_caption(self) -> str:
        step = self._controls.subject and self._controls.subject.next_step
        return (
            _("Done: {step}…", step=network_tables.order(step.switch, step.closed)).replace("&", "&&") if step else ""
        )

    def _load(self) -> None:
        sheet_id, shown = self.table.current(), self._controls.subject
        if shown and shown.sheet.id != sheet_id:
            self._controls.present(None)
        if sheet_id:
            self._loader.load(lambda _progress: sheets.detail(self.desk.register, sheet_id), self._present)

    def _refused(self, refusal: Refusal) -> None:
        self.about.present(Page().text(str(refusal), Tone.BAD))

    def _present(self, detail: SheetDetail) -> None:
        self._controls.present(detail)
        number = detail.outage.number if detail.outage else ""
        self.about.present(_findings(Page().title(detail.sheet.title, number, Tone.INFO), detail))
        self.steps.wanted = sum(bool(result.done) for result in detail.steps)
        self.steps.refresh()

    def _tick(self, detail: SheetDetail) -> None:
        if step := detail.next_step:
            OperateDialog(self, self.desk, step.switch, step.closed, sheet=detail).open()

    def _edit(self, detail: SheetDetail) -> None:
        SheetDialog(self, self.desk, detail.sheet, [result.step for result in detail.steps], detail).open()

    def _print(self, detail: SheetDetail) -> None:
        busy(
            self,
            lambda _progress: sheets.printed(self.desk.register, detail.sheet.id),
            lambda data: Viewer(self, self.desk, _("Switching sheet"), data).open(),
        )

    def _remove(self, detail: SheetDetail) -> None:
        ask_for_reason(
            self,
            title=_("Remove the sheet"),
            intro=_(
                "{title}: what it still plans is cancelled. Operations that were done stay.", title=detail.sheet.title
            ),
            action=_("Remove"),
            work=lambda entry: sheets.remove(self.desk.register, detail, entry.reason),
            saved=lambda _none: self.desk.done(),
        )
