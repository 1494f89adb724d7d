"""The types of document. A type's value is stored with its letters."""

from enum import StrEnum

from models.roles import Role


class DocumentType(StrEnum):
    role: Role
    """Who may issue it."""

    GRANT = "grant", Role.CARE
    CORRECTION = "correction", Role.CARE
    REFUSAL = "refusal", Role.CARE
    ANSWER = "answer", Role.CARE
    NOTICE = "notice", Role.DISPATCHER
    POSTER = "poster", Role.DISPATCHER
    CANCELLATION = "cancellation", Role.DISPATCHER
    ADVANCE_NOTICE = "advance_notice", Role.CARE
    CERTIFICATE = "certificate", Role.CARE
    CLAIM_FORM = "claim_form", Role.CARE
    CONSENT = "consent", Role.CARE
    DUPLICATE = "duplicate", Role.CARE

    def __new__(cls, value: str, role: Role = Role.CARE) -> "DocumentType":
        member = str.__new__(cls, value)
        member._value_ = value
        member.role = role
        return member
