"""What a server's refusal means for a message. Only one that is plainly about its recipient or content is final."""

import re
from enum import Enum, auto

from models.results.letters import Delivery

CLOSING = 421
_STATUS = re.compile(r"\b[45]\.\d{1,3}\.\d{1,3}\b(?!\.\d)")
"""RFC 3463."""
_OF_RECIPIENT = re.compile(r"5\.1\.([0-46]|10)|5\.2\.[12]")
_OF_CONTENT = re.compile(r"5\.3\.4|5\.2\.3|5\.6\.\d+")
_OF_SENDER = re.compile(
    r"sender|sending|submission|relay|auth|rate|spam|block|policy|nadawc|autoryz|limit wysy", re.IGNORECASE
)


class Step(Enum):
    SENDER = auto()
    RECIPIENT = auto()
    CONTENT = auto()


def in_words(code: int, answer: bytes | str) -> str:
    text = answer.decode(errors="replace") if isinstance(answer, bytes) else answer
    return " ".join(f"{code} {text}".replace("\0", "").split())[:300]


def meaning(step: Step, code: int, words: str) -> Delivery:
    if code == CLOSING:
        return Delivery.DEFERRED
    if step == Step.SENDER or _OF_SENDER.search(re.sub(r"\S+@\S+", "", words)):
        return Delivery.PAUSED
    if code < 500:
        return Delivery.DEFERRED
    if status := _STATUS.search(words):
        is_final = bool((_OF_RECIPIENT if step == Step.RECIPIENT else _OF_CONTENT).fullmatch(status[0]))
    else:
        is_final = code in ((501, 550, 551, 552, 553) if step == Step.RECIPIENT else (552,))
    return Delivery.REFUSED if is_final else Delivery.PAUSED
