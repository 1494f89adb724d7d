"""The settings edited in place: readings of the law, wording and codes."""

from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.widgets import ask
from desktop.widgets.basics import Notice, button, column, row, scrolled
from desktop.widgets.dialog import REASON
from desktop.widgets.form import TICKED, Form
from desktop.widgets.form_dialog import ChangeChooser, conflict_text
from desktop.widgets.questions import busy
from desktop.widgets.screen import section
from models.document_types import DocumentType
from models.errors import Conflict, Progress, Refusal
from models.inputs.fields import YES_NO, Choice, Field
from models.roles import Role
from models.rules.codes import Basis
from models.rules.records import Setting
from presentation import formats, labels, wording
from resources.i18n import N_, _
from services.register import settings

_SWITCHES = {
    "catastrophic_in_yearly_sum": N_("Count catastrophic interruptions (over 24 h) in the yearly sum"),
    "whole_kwh": N_("Round undelivered energy to whole kWh"),
    "terms_end_on_working_day": N_("A term that ends on a day off ends on the next working day"),
    "wage_before_payment": N_("Base standards 11 and 12 on the wage of the year before payment"),
    "individual_notice_at_low_voltage": N_("Demand an individual notice of planned outages at low voltage too"),
}


class ValuesPage(QWidget):
    """Settings edited in place. Others' changes come in without disturbing what is being typed."""

    def __init__(
        self,
        desk: Desk,
        title: str,
        intro: str,
        fields: Sequence[Field],
        *,
        chooser: ChangeChooser | None = None,
        headings: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__()
        self.desk = desk
        self.stored: dict[str, str] = {}
        self.form = Form((*fields, REASON), headings={**(headings or {}), "reason": _("Recording the change")})
        self.notice = Notice()
        self.chooser = chooser
        self.body = column(self.form)
        self._names = [field.name for field in fields]
        self._loader = tasks.Loader(self, self.notice.say)
        self.save_button = button(_("Save"), self.save, primary=True)
        self.save_button.setDefault(True)
        reset = button(_("Fill in the defaults"), lambda: self._fill(settings.defaults()))
        self.buttons = row(self.save_button, reset, None)
        self.setLayout(column((scrolled(column(section(title, intro, self.body), None)), 1), self.notice, self.buttons))
        self.form.setEnabled(desk.can(Role.ADMINISTRATOR))
        if chooser and desk.can(Role.ADMINISTRATOR):
            self.body.addWidget(chooser)
        for control in (self.save_button, reset):
            control.setVisible(desk.can(Role.ADMINISTRATOR))

    def _fill(self, values: Mapping[str, str]) -> None:
        for name in self._names:
            self.form.set_text(name, values[name])

    def refresh(self) -> None:
        self._loader.load(self._read_stored, self._take)

    def _read_stored(self, _progress: Progress) -> dict[str, str]:
        _operator, stored = settings.current(self.desk.register)
        return stored

    def _take(self, stored: dict[str, str]) -> None:
        for name in self._names:
            if name not in self.stored or self.form.text(name) in (self.stored[name], stored[name]):
                if self.form.text(name) != stored[name]:
                    self.form.set_text(name, stored[name])
                self.stored[name] = stored[name]

    def save(self) -> None:
        values = {name: self.form.text(name) for name in self._names}
        stored = dict(self.stored)
        reason = self.form.text("reason")
        if self.chooser and values == stored:
            advice = _("No reading has changed. To move a change's day, take it back as wrong and then make it again.")
            self.notice.say(advice)
            return
        try:
            since = self.chooser.since() if self.chooser else None
        except Refusal as refusal:
            self._refused(refusal)
            return

        def work(_progress: Progress) -> None:
            settings.save(self.desk.register, values, stored, reason, since=since)

        busy(self, work, self._saved, self._refused)

    def _saved(self, _result: None) -> None:
        self.form.show_problems(())
        self.form.set_text("reason", "")
        self.notice.say()
        if self.chooser:
            self.chooser.reset()
        self.desk.done()

    def _refused(self, refusal: Refusal) -> None:
        problems = self.chooser.show_problems(refusal.problems) if self.chooser else refusal.problems
        self.notice.say_lines(self.form.show_problems(problems))
        if isinstance(refusal, Conflict):
            self.notice.say(conflict_text(self.form.merge(self.stored, refusal.current)))
            self.stored = {name: str(refusal.current[name]) for name in self._names}


class RulesPage(ValuesPage):
    """The readings of the law, with the days from which they have changed."""

    def __init__(self, desk: Desk) -> None:
        fields = [Field(name, "", label, "choice", choices=YES_NO) for name, label in _SWITCHES.items()]
        intro = _("Operators read these points of the law differently. An event takes the reading of its own day.")
        super().__init__(
            desk, _("Readings of the law"), intro, fields, chooser=ChangeChooser(desk.register.when().today)
        )
        self._changes = Notice("muted")
        self._changes_loader = tasks.Loader(self, self.notice.say)
        self.body.addWidget(self._changes)

    def refresh(self) -> None:
        super().refresh()
        self._changes_loader.load(lambda _progress: settings.dated(self.desk.register), self._show_changes)

    def _show_changes(self, changes: Sequence[Setting]) -> None:
        lines = (
            _(
                "From {day}: {setting} – {value}",
                day=formats.day(setting.first_day),
                setting=_(_SWITCHES[setting.key]),
                value=_("yes") if setting.value == TICKED else _("no"),
            )
            for setting in changes
        )
        self._changes.say_lines(lines)


def _code_label(key: str) -> str:
    level, _mark, basis = key.partition("_")
    if level in ("low", "higher"):
        return f"{labels.basis(Basis(basis))}, {'≤' if level == 'low' else '>'} 1 kV"
    if level == Basis.VOLTAGE:
        return f"{labels.basis(Basis.VOLTAGE)}, ΔU {'≤' if 'within' in key else '>'} 10 %"
    return labels.basis(Basis(key))


def codes_page(desk: Desk) -> ValuesPage:
    fields = [
        Field(key, "", _code_label(key.removeprefix("csire.")))
        for key in settings.defaults()
        if key.startswith("csire.")
    ]
    intro = _(
        "The national data hub's codes, used in the hand-over to billing. They come from a pre-production "
        "dictionary, so check them."
    )
    page = ValuesPage(desk, _("Codes of bonifications"), intro, fields)
    page.form.limit_labels(400)
    return page


def wording_page(desk: Desk) -> ValuesPage:
    parts = {"opening": N_("Opening"), "closing": N_("Closing")}
    fields = []
    headings: dict[str, str] = {}
    for key in wording.DEFAULTS:
        document_type, _dot, part = key.partition(".")
        fields.append(Field(key, "", parts[part], lines=2))
        title = labels.name(wording.TITLES, DocumentType(document_type))
        if title not in headings.values():
            headings[key] = title
    intro = _("Placeholders: {listed}", listed=", ".join(f"{{{name}}}" for name in wording.PLACEHOLDERS))
    return ValuesPage(desk, _("How letters begin and end"), intro, fields, headings=headings)


def mail_page(desk: Desk) -> ValuesPage:
    security = (Choice("starttls", "starttls", "STARTTLS (587)"), Choice("tls", "tls", "TLS (465)"))
    fields = [
        Field("smtp.host", "", N_("Mail server")),
        Field("smtp.port", "", N_("Port")),
        Field("smtp.security", "", N_("Encryption"), "choice", choices=security),
        Field("smtp.user", "", N_("User name"), hint=N_("empty: no sign-in")),
        Field("smtp.sender", "", N_("Sender's address")),
        Field("smtp.per_minute", "", N_("Messages a minute"), hint=N_("Microsoft 365 allows 30")),
        Field("smtp.tenant", "", N_("Directory (tenant) ID")),
        Field("smtp.client", "", N_("Application (client) ID")),
    ]
    intro = _(
        "The password is asked for on each computer, and kept only in its keyring. With no server, letters "
        "can be saved as e-mail drafts."
    )
    page = ValuesPage(
        desk,
        _("Outgoing mail"),
        intro,
        fields,
        headings={"smtp.tenant": _("Microsoft 365: sign-in without a password")},
    )

    def try_out() -> None:
        from desktop.letters.mailing import with_password  # Loads reportlab.
        from services.mail import server

        with_password(
            page,
            desk,
            lambda password, _progress: server.try_out(desk.register, password),
            lambda _none: ask.tell(page, _("The server accepts the connection. Nothing was sent.")),
        )

    page.buttons.insertWidget(2, button(_("Try the saved server"), try_out))
    return page
