"""What billing is handed: its file, and message 6.10.1.1 of the national data hub, CSIRE."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from xml.etree import ElementTree

from models.results.handovers import BillingItem, HubFigures, HubMessage, HubRecord
from models.rules.calendar import local
from presentation.tables import account_tables
from reports import spreadsheets
from resources.i18n import in_polish


@in_polish()
def as_csv(items: Sequence[BillingItem]) -> bytes:
    return spreadsheets.csv_bytes([account_tables.billing_file(items)], for_people=False)


@in_polish()
def as_xlsx(items: Sequence[BillingItem]) -> bytes:
    return spreadsheets.xlsx_bytes([account_tables.billing_file(items)])


MOST_RECORDS = 1000

_NAMESPACES = {"xmlns": "urn:pl:oire:unk_6_10_1_1:v1", "xmlns:tech": "urn:pl:oire:technical:v1"}
# Our reading: the schemas give no code for the hub and do not say which role sends this message.
# Both values are those that the public CSIRE-Message-Studio has in other messages.
_HUB_EIC = "19VPL-348177312M"
_GRID_ACCESS_PROVIDER = "CK0080"
# Who keeps a list of codes.
_BY_HUB, _BY_EBIX, _BY_EIC_OFFICE = "x", "260", "305"
_ELECTRICITY = "23"
_ABOUT_A_POINT = "CK0150"
_BONIFICATION = "CK0071"
_WRONGLY_CALCULATED = "CK0067"
_PER_HOUR = "CK0051"

_Content = Mapping[str, "str | _Content | Sequence[_Content] | None"]
"""Elements in order. None leaves one out, and a sequence repeats it."""


def _time(at: int) -> str:
    return local(at).isoformat(timespec="seconds")


def _figure(value: Decimal | int | None, places: int, most: int) -> str | None:
    """An optional figure that the hub's type cannot hold exactly is left out."""
    if value is None or not 0 <= value <= most or round(value, places) != value:
        return None
    return f"{Decimal(value).normalize():f}"


def _duration(hours: Decimal | None) -> str | None:
    if hours is None:
        return None
    minutes, seconds = divmod(round(hours * 3600), 60)
    return f"{minutes // 60:04}:{minutes % 60:02}:{seconds:02}"


def _figures(figures: HubFigures) -> _Content:
    rate = _figure(figures.hourly_rate, 5, 10**12)
    return {
        "StandardsViolationDaysCount": _figure(figures.days, 0, 99),
        "AverageCompetitorsElectricalEnergySalesRate": _figure(figures.price_per_kwh, 5, 10**12),
        "DailyRecipientEnergyDeliveryVolume": _figure(figures.delivered_kwh, 4, 9_999_999),
        "VoltageDeviation": _figure(figures.delta_u, 2, 100),
        "DiscountRate": rate,
        "DiscountRateUnit": _PER_HOUR if rate else None,
        "EeqParamsViolationDuration": _duration(figures.hours),
        "InterruptionDiscountCalculationCoefficient": _figure(figures.multiplier, 3, 10),
        "DailyUndeliveredEnergyVolume": _figure(figures.undelivered_kwh, 4, 9_999_999),
        "TypicalSalary": _figure(figures.wage, 5, 10**12),
    }


def _correction(record: HubRecord) -> _Content:
    if record.corrects is None:
        return {"IsCorrection": "false"}
    return {
        "IsCorrection": "true",
        "AdditionalBillingCorrectionReason": _WRONGLY_CALCULATED,
        "AdditionalBillingCorrection": {
            "ValueOfCorrectedBilling": f"{record.corrects.value:.2f}",
            "CorrectedBillingIdentifier": record.corrects.identifier,
        },
    }


def _record(record: HubRecord) -> _Content:
    return {
        "ReferenceTransactionId": str(record.transaction_id),
        "DataSubject": {"DataSubject": _ABOUT_A_POINT, "MeteringPointData_Basic": {"MeteringPointCode": record.ppe}},
        "BasicData": {
            "BillingDateTime": _time(record.at),
            "BillingIdentifier": record.identifier,
            "AdditionalBillingType": _BONIFICATION,
            **_correction(record),
        },
        "Discount": {
            "DiscountType": record.code,
            "DiscountCalculation": {
                "PeriodStartDate": record.first_day.isoformat(),
                "PeriodEndDate": record.last_day.isoformat(),
                **_figures(record.figures),
                "Value": f"{record.value:.2f}",
            },
        },
    }


def _header(message: HubMessage) -> _Content:
    header = {
        "tech:MessageId": str(message.id),
        "tech:MessageType": "6.10_1",
        "tech:MessageTypeResponsibleOrganization": _BY_HUB,
        "tech:MessageTimestamp": _time(message.at),
    }
    for party, eic in (("Sender", message.sender_eic), ("Recipient", _HUB_EIC)):
        for capacity in ("Physical", "Juridical"):
            header[f"tech:{capacity}{party}Id"] = eic
            header[f"tech:{capacity}{party}IdResponsibleOrganization"] = _BY_EIC_OFFICE
    return header


_CONTEXT = {
    "tech:BusinessProcess": "6.10.",
    "tech:BusinessProcessResponsibleOrganization": _BY_HUB,
    "tech:SenderBusinessRoleIdentifier": _GRID_ACCESS_PROVIDER,
    "tech:SenderBusinessRoleResponsibleOrganization": _BY_EBIX,
    "tech:IndustryClassificationId": _ELECTRICITY,
    "tech:BusinessProcessMessageType": "6.10.1.1.",
}


def _fill(parent: ElementTree.Element, content: _Content) -> None:
    for name, value in content.items():
        if isinstance(value, str):
            ElementTree.SubElement(parent, name).text = value
        elif value is not None:
            for child in [value] if isinstance(value, Mapping) else value:
                _fill(ElementTree.SubElement(parent, name), child)


def as_xml(message: HubMessage) -> bytes:
    root = ElementTree.Element("AdditionalSettlementRequest", _NAMESPACES)
    payload = {"AdditionalSettlement": [_record(hub_record) for hub_record in message.records]}
    _fill(root, {"Header": _header(message), "ProcessEnergyContext": _CONTEXT, "Payload": payload})
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="UTF-8", xml_declaration=True))
