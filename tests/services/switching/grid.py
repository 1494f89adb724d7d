"""The test office's three stations on a ring: Łąkowa and Huta behind Q1, and Leśna behind Q3."""

from models.rules.records import Operation
from presentation.formats import clock
from services.switching import operating
from tests.helpers import at

NETWORK = """Od;Do;Łącznik;Stan normalny
;GPZ;WE;
GPZ;Łąkowa;Q1;
Łąkowa;Huta;Q2;
GPZ;Leśna;Q3;
Huta;Leśna;T;otwarty
"""


def switch(office, time, name, closed=False, **details):
    moment = at(time if len(time) > 8 else f"2025-07-01 {time}")
    return operating.record(office.register, Operation(moment, name, closed, typed=True, **details))


def off(office):
    """Each interruption as its point's number, and its clock times."""
    return sorted((int(code[-6:-1]), clock(start), clock(end)) for code, start, end, _planned in office.cuts())
