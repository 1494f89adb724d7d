"""An outage's stages while they are being typed."""

from dataclasses import dataclass, replace

from models.inputs.datasets import DATASETS
from models.rules.records import Scope, Stage
from presentation import field_text
from resources.i18n import N_
from services import forms

OUTAGE_FIELDS = DATASETS["outages"].by_name

_NOTICE_HINT = N_("a day, or “none”; empty if not recorded")

STAGE_FIELDS = (
    OUTAGE_FIELDS["start"],
    OUTAGE_FIELDS["end"],
    replace(OUTAGE_FIELDS["planned"], required=False, default=False),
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

    def stage(self) -> Stage:
        values = forms.parse(STAGE_FIELDS, self.texts)
        if not values["planned"]:
            values |= {"public_notice": None, "individual_notice": None}
        return (self.stored or Stage(0, None, False))._replace(scope=self.scope, **values)
