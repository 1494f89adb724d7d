from datetime import date
from decimal import Decimal

from models.rules.bonifications import Anchor
from models.rules.codes import Basis, EntryType
from models.rules.ledger import Entry, whole_amounts


def entry(number, root, start, end, difference):
    anchor = Anchor(Basis.SINGLE_UNPLANNED, start, end)
    return Entry(EntryType.LETTER, 1, 1, anchor, Decimal(difference), date(2025, 7, 1), root_id=root, id=number)


def steps(*entries):
    return [(each.value, each.corrects and each.corrects.entry.id) for each in whole_amounts(entries)]


def test_a_decrease_of_merged_bonifications_lowers_one_after_another():
    apart = (entry(1, 1, 0, 10, 15), entry(2, 2, 20, 30, 15))
    assert steps(*apart, entry(3, 1, 0, 30, -20))[2:] == [(0, 1), (10, 2)]


def test_a_decrease_never_lowers_the_bonification_of_another_event():
    apart = (entry(1, 1, 0, 10, 15), entry(2, 2, 20, 30, 15))
    assert steps(*apart, entry(3, 1, 0, 10, -20), entry(4, 1, 0, 10, 5))[2:] == [(-5, None), (20, 1)]
