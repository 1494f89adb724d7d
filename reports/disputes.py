"""The instruction on how to dispute a letter. Only consumers may turn to the Koordynator."""

from models.rules.records import Contract

# From koordynator.ure.gov.pl, "How to file a motion".
_COORDINATOR = (
    "Koordynatora do spraw negocjacji przy Prezesie Urzędu Regulacji Energetyki (ul. Towarowa 25a, "
    "00-869\u00a0Warszawa, koordynator.ure.gov.pl)"
)
_STATEMENTS = {
    True: "Zgadzamy się na udział w takim postępowaniu.",
    False: "Nie zgadzamy się na udział w takim postępowaniu.",
    None: "",
}


def instruction(contract: Contract, usual_days: int, out_of_court: bool | None) -> str:
    """A contract may shorten the term for answering a consumer, but not lengthen it."""
    days = contract.answer_days or usual_days
    if contract.is_consumer:
        days = min(days, usual_days)
    complaint = (
        "Mogą Państwo złożyć reklamację na nasz adres, podając numer pisma. "
        f"Odpowiemy w ciągu {days} {'dnia' if days == 1 else 'dni'}."
    )
    if not contract.is_consumer:
        return (
            f"{complaint} Jeżeli reklamacja nie zakończy sporu, mogą Państwo skierować sprawę do sądu powszechnego. "
            "Roszczenia związane z działalnością gospodarczą przedawniają się co do zasady po trzech latach, "
            "z końcem roku kalendarzowego (art. 118 Kodeksu cywilnego)."
        )
    return (
        f"{complaint} Jeżeli reklamacja nie zakończy sporu, mogą Państwo złożyć wniosek o jego pozasądowe "
        f"rozwiązanie do {_COORDINATOR}. {_STATEMENTS[out_of_court]}".rstrip()
        + " Mogą też Państwo skierować sprawę do sądu powszechnego. Roszczenia przedawniają się co do zasady po "
        "sześciu latach, z końcem roku kalendarzowego (art. 118 Kodeksu cywilnego)."
    )
