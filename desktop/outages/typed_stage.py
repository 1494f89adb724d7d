"""An outage's stages while they are being typed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from models.inputs.datasets import DATASETS
from models.rules.records import Outage, Scope, Stage
from presentation import field_text, labels
from resources.i18n import N_, _
from services import forms

OUTAGE_FIELDS = DATASETS["outages"].by_name

_NOTICE_HINT = N_("a day, or “none”")

STAGE_FIELDS = (
    OUTAGE_FIELDS["start"],
    OUTAGE_FIELDS["end"],
    OUTAGE_FIELDS["expected_end"],
    replace(OUTAGE_FIELDS["planned"], required=False, default=False),
    OUTAGE_FIELDS["plan_start"],
    OUTAGE_FIELDS["plan_end"],
    replace(OUTAGE_FIELDS["public_notice"], label=N_("Public notice"), hint=_NOTICE_HINT),
    replace(OUTAGE_FIELDS["individual_notice"], label=N_("Individual notice"), hint=_NOTICE_HINT),
    OUTAGE_FIELDS["cause"],
    OUTAGE_FIELDS["exclusion"],
)


@dataclass
class TypedStage:
    """A stage as it stands in the form, understood or not."""

    scope: Scope
    texts: dict[str, str]
    stored: Stage | None = None

    @classmethod
    def of(cls, stage: Stage) -> "TypedStage":
        return cls(
            stage.scope, {each.name: field_text.typed(each, getattr(stage, each.name)) for each in STAGE_FIELDS}, stage
        )

    @property
    def caption(self) -> str:
        area = labels.scope(self.scope) if any(self.scope) else "…"
        if told := self.texts["individual_notice"]:
            area += f" ({_('letters: {day}', day=told)})"
        return f"{area}\n{self.texts['start']} – {self.texts['end'] or _('no end yet')}"

    @property
    def stored_texts(self) -> dict[str, str]:
        return TypedStage.of(self.stored).texts if self.stored else {}

    def shares_with(self, other: "TypedStage") -> list[str]:
        """The fields that it had in common with a stage that began with it, as after a restoration in stages."""
        mine, theirs = self.stored_texts, other.stored_texts
        if other is self or not (self.stored and other.stored) or mine["start"] != theirs["start"]:
            return []
        own = ("individual_notice",) if self.stored.by_plan else ("individual_notice", "end")
        return [name for name in mine if name not in own and mine[name] == theirs[name]]

    def is_twin_of(self, other: "TypedStage") -> bool:
        """One piece of planned work is several stages where only some customers got a letter."""
        mine, theirs = self.stored, other.stored
        return bool(mine and theirs and mine.by_plan and (mine.scope, mine.start) == (theirs.scope, theirs.start))

    def parsed(self) -> Stage:
        values = forms.parse(STAGE_FIELDS, self.texts)
        if not values["planned"]:
            values |= {"public_notice": None, "individual_notice": None}
        base = self.stored or Stage(start=0, end=None, planned=False)
        return base._replace(scope=self.scope, **values)


def rebased(typed: Sequence[TypedStage], current: Outage) -> list[TypedStage]:
    """This user's edits, laid over the stages as they are stored now."""
    theirs = [TypedStage.of(each) for each in current.stages]
    for mine in typed:
        base = TypedStage.of(mine.stored) if mine.stored else None
        if mine == base:
            continue
        if base and (match := _counterpart(base, theirs)):
            match.scope = mine.scope
            match.texts |= {name: text for name, text in mine.texts.items() if text != base.texts[name]}
        else:
            theirs.append(replace(mine, stored=None))
    return theirs


def _counterpart(base: TypedStage, others: Sequence[TypedStage]) -> TypedStage | None:
    """A stored stage of the same area, with the same start if there is one."""
    same_area = [each for each in others if each.stored and each.stored.scope == base.scope]
    same_start = [each for each in same_area if each.texts["start"] == base.texts["start"]]
    return next(iter(same_start or same_area), None)
