"""The messages that the operator sends to the national data hub, CSIRE. Elements stand in their schemas' order."""

from collections.abc import Mapping, Sequence
from xml.etree import ElementTree

from models.results.handovers import HubBatch, HubRecord
from models.results.hub import Draft
from models.rules import hub
from models.rules.calendar import local

MOST_RECORDS = 1000

# Our reading: the schemas give no code for the hub and do not say which role sends these messages.
# Both values are those that the public CSIRE-Message-Studio has in other messages.
_HUB_EIC = "19VPL-348177312M"
_GRID_ACCESS_PROVIDER = "CK0080"
# Who keeps a list of codes.
_BY_HUB, _BY_EBIX, _BY_EIC_OFFICE = "x", "260", "305"
_ELECTRICITY = "23"
_ABOUT_A_POINT = "CK0150"
_BONIFICATION = "CK0071"
_WRONGLY_CALCULATED = "CK0067"
_ROOTS_AND_TYPES = {
    hub.BONIFICATIONS: ("AdditionalSettlementRequest", "6.10_1"),
    hub.EARLIER_BONIFICATIONS: ("HistoricalCorrectionForAdditionalSettlementRequest", "11.4_1"),
    hub.ANSWER: ("GenericInformationResultNotification", "9.1_3"),
    hub.CANNOT_SUSPEND: ("DisconnectionRejectionNotification", "8.1_3"),
    hub.SUSPENDED: ("DisconnectionNotification", "8.1_2"),
    hub.CANNOT_RESUME: ("ConnectionRejectionNotification", "8.2_3"),
    hub.RESUMED: ("ConnectionNotification", "8.2_2"),
    hub.DANGER: ("SuspensionOperatorNotification", "8.1_2"),
    hub.DANGER_OVER: ("ResumptionOperatorNotification", "8.2_2"),
}

Content = Mapping[str, "str | Content | Sequence[Content] | None"]
"""Elements in order. None leaves one out, and a sequence repeats it."""


def _time(at: int) -> str:
    return local(at).isoformat(timespec="seconds")


def _fill(parent: ElementTree.Element, content: Content) -> None:
    for name, value in content.items():
        if isinstance(value, str):
            ElementTree.SubElement(parent, name).text = value
        elif value is not None:
            for child in [value] if isinstance(value, Mapping) else value:
                _fill(ElementTree.SubElement(parent, name), child)


def _as_xml(number: str, token: str, at: int, payload: Content, *, sender: str) -> bytes:
    root_name, message_type = _ROOTS_AND_TYPES[number]
    header = {
        "tech:MessageId": token,
        "tech:MessageType": message_type,
        "tech:MessageTypeResponsibleOrganization": _BY_HUB,
        "tech:MessageTimestamp": _time(at),
    }
    for party, eic in (("Sender", sender), ("Recipient", _HUB_EIC)):
        for capacity in ("Physical", "Juridical"):
            header[f"tech:{capacity}{party}Id"] = eic
            header[f"tech:{capacity}{party}IdResponsibleOrganization"] = _BY_EIC_OFFICE
    context = {
        "tech:BusinessProcess": f"{number.rsplit('.', 2)[0]}.",
        "tech:BusinessProcessResponsibleOrganization": _BY_HUB,
        "tech:SenderBusinessRoleIdentifier": _GRID_ACCESS_PROVIDER,
        "tech:SenderBusinessRoleResponsibleOrganization": _BY_EBIX,
        "tech:IndustryClassificationId": _ELECTRICITY,
        "tech:BusinessProcessMessageType": f"{number}.",
    }
    namespaces = {"xmlns": f"urn:pl:oire:unk_{number.replace('.', '_')}:v1", "xmlns:tech": "urn:pl:oire:technical:v1"}
    root = ElementTree.Element(root_name, namespaces)
    _fill(root, {"Header": header, "ProcessEnergyContext": context, "Payload": payload})
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="UTF-8", xml_declaration=True))


def _point(ppe: str) -> Content:
    return {"MeteringPointData_Basic": {"MeteringPointCode": ppe} if ppe else None}


def _correction(record: HubRecord) -> Content:
    if record.corrects is None:
        return {}
    return {
        "AdditionalBillingCorrectionReason": _WRONGLY_CALCULATED,
        "AdditionalBillingCorrection": {
            "ValueOfCorrectedBilling": f"{record.corrects.value:.2f}",
            "CorrectedBillingIdentifier": record.corrects.identifier,
        },
    }


def _record(record: HubRecord, *, is_earlier: bool) -> Content:
    point = _point(record.ppe)
    subject: Content = point if is_earlier else {"DataSubject": {"DataSubject": _ABOUT_A_POINT, **point}}
    return {
        "ReferenceTransactionId": str(record.transaction_id),
        **subject,
        "BasicData": {
            "BillingDateTime": _time(record.at),
            "BillingIdentifier": record.identifier,
            "AdditionalBillingType": _BONIFICATION,
            "IsCorrection": None if is_earlier else str(bool(record.corrects)).lower(),
            **_correction(record),
        },
        "Discount": {
            "DiscountType": record.code,
            "DiscountCalculation": {
                "PeriodStartDate": record.first_day.isoformat(),
                "PeriodEndDate": record.last_day.isoformat(),
                **{figure.value: record.figures.get(figure) for figure in hub.Figure},
                "Value": f"{record.value:.2f}",
            },
        },
    }


def of_batch(batch: HubBatch) -> bytes:
    is_earlier = batch.number == hub.EARLIER_BONIFICATIONS
    records = [_record(record, is_earlier=is_earlier) for record in batch.records]
    payload: Content = {"AdditionalSettlement": records}
    if is_earlier:
        payload = {
            "Miscellaneous": {"SupplierIdentifier": batch.seller_eic},
            "HistoricalCorrectionForAdditionalSettlement": records,
        }
    return _as_xml(batch.number, str(batch.id), batch.at, payload, sender=batch.sender_eic)


def _payload(draft: Draft) -> Content:
    message = draft.message
    number, point = message.number, _point(message.ppe)
    if number == hub.ANSWER:
        subject = {"MeteringPointCode": message.ppe or None, "FacilityIdentifier": draft.facility or None}
        return {
            "Miscellaneous": {"ProcessInstanceId": message.process},
            "MeteringPointData_Basic": subject if any(subject.values()) else None,
            "MessageDetails": {"ResponseCode": message.code, "ResponseJustification": message.text},
        }
    if number in (hub.CANNOT_SUSPEND, hub.CANNOT_RESUME):
        reason = "DisconnectionRejectionReason" if number == hub.CANNOT_SUSPEND else "ConnectionRejectionReason"
        result = {"ProcessInstanceId": message.process, reason: message.code, "ResultDescription": message.text}
        return {**point, "Result": result}
    assert draft.effective is not None
    facts = {
        "ProcessInstanceId": message.process if number in (hub.SUSPENDED, hub.RESUMED) else None,
        "HasEnergyBeenWithheld": str(draft.was_suspended).lower() if number == hub.SUSPENDED else None,
        "EffectiveDateTime": _time(draft.effective),
    }
    return {**point, "Miscellaneous": facts}


def of_draft(draft: Draft, sender_eic: str) -> bytes:
    message = draft.message
    return _as_xml(message.number, message.token, message.at, _payload(draft), sender=sender_eic)
