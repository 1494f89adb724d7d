"""The file that billing is handed."""

from collections.abc import Sequence

from models.results.handovers import BillingItem
from presentation.tables import account_tables
from reports import spreadsheets
from resources.i18n import in_polish


@in_polish()
def as_csv(items: Sequence[BillingItem]) -> bytes:
    return spreadsheets.csv_bytes([account_tables.billing_file(items)], for_people=False)


@in_polish()
def as_xlsx(items: Sequence[BillingItem]) -> bytes:
    return spreadsheets.xlsx_bytes([account_tables.billing_file(items)])
