"""Every dataset, in the order in which they are imported. Scripts rely on names, headers and words."""

from models.inputs.datasets import energy, facts, ledger, network, outages, points

_ALL = (
    facts.OPERATOR,
    facts.SETTINGS,
    facts.SELLERS,
    points.POINTS,
    facts.PRICES,
    facts.TARIFFS,
    facts.WAGES,
    facts.CUSTOMER_COUNTS,
    facts.CAUSE_CODES,
    network.NETWORK,
    outages.OUTAGES,
    network.SWITCHING,
    energy.CONSUMPTION,
    energy.PROFILES,
    facts.CLAIMS,
    facts.REQUESTS,
    facts.BREACHES,
    facts.VOLTAGE_DAYS,
    facts.QUALITY_AMOUNTS,
    facts.MANUAL_ENTRIES,
    ledger.GRANTS,
    ledger.LETTER_NUMBERS,
)
DATASETS = {dataset.name: dataset for dataset in _ALL}
