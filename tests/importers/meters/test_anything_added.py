"""Whatever is added to clean readings, they are read right or asked about."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from random import Random

import pytest

from tests.helpers import FLAT, HOME
from tests.importers.reading import lines, readings_from

START = datetime(2025, 6, 3)
UNITS = {"kWh": 1, "Wh": 1000, "MWh": "0.001", "kW": 1, "W": 1000, "MW": "0.001"}


@dataclass
class Export:
    """A day of hourly readings, and how they are written."""

    kwh: list
    value: str = "Wartość"
    time_suffix: str = ""
    factor: Decimal = Decimal(1)
    shift: timedelta = timedelta()
    ppe: str = HOME
    titles: list = field(default_factory=list)
    columns: dict = field(default_factory=dict)
    footer: list = field(default_factory=list)
    gaps: set = field(default_factory=set)

    def figure(self, hour):
        return f"{self.kwh[hour] * self.factor:.7f}".replace(".", ",")

    def time(self, hour):
        return f"{START + timedelta(hours=hour) + self.shift:%Y-%m-%d %H:%M}"

    def text(self, header, row):
        rows = ([*row(hour), *(cells[hour] for cells in self.columns.values())] for hour in range(24))
        return lines(*self.titles, *(";".join(cells) for cells in ([*header, *self.columns], *rows)), *self.footer)


def with_start_and_end(export):
    header = [f"Od{export.time_suffix}", f"Do{export.time_suffix}", export.value]
    return export.text(header, lambda hour: [export.time(hour), export.time(hour + 1), export.figure(hour)])


def with_one_stamp(export):
    header = [f"Koniec{export.time_suffix}", export.value]
    return export.text(header, lambda hour: [export.time(hour + 1), export.figure(hour)])


def as_tauron(export):
    header = [f"Data{export.time_suffix}", export.value, "Rodzaj"]
    return export.text(header, lambda hour: [export.time(hour + 1), export.figure(hour), "pobór"])


def unit(export, random):
    name = random.choice(list(UNITS))
    export.factor *= Decimal(UNITS[name])
    if random.random() < 0.5:
        export.value += random.choice([" [{}]", " (w {})", " {}", ", {}", " (in {})"]).format(name)
    else:
        export.titles.append(random.choice(["Jednostka: {}", "Dane w {}", "Unit;{}", "Profil [{}]"]).format(name))


def multiplier(export, random):
    export.factor /= 40
    where = random.randrange(3)
    if where == 0:
        export.titles.append(random.choice(["Mnożna: 40", "Przekładnia 200/5", "Multiplier;40", "wartości x40"]))
    elif where == 1:
        export.value += random.choice([" (x40)", " [mnożna 40]", " (strona wtórna)"])
    else:
        export.columns[random.choice(["Mnożna", "Przekładnia", "Multiplier"])] = ["40"] * 24


def time_zone(export, random):
    name, hours = random.choice([("UTC", -2), ("GMT", -2), ("UTC+1", -1), ("czas zimowy", -1), ("czas lokalny", 0)])
    export.shift = timedelta(hours=hours)
    if random.random() < 0.5:
        export.time_suffix = f" ({name})"
    else:
        export.titles.append(f"Godziny: {name}")


def status(export, random):
    export.gaps = set(random.sample(range(24), 2))
    good, bad = random.choice([("OK", "niewiarygodny"), ("", "invalid"), ("A", "X"), ("0", "1"), ("tak", "nie")])
    title = random.choice(["Status", "Jakość", "Flaga", "Ocena", "Kod", "Poprawny"])
    export.columns[title] = [bad if hour in export.gaps else good for hour in range(24)]


def another_point(export, random):
    export.titles.append(random.choice(["PPE: {}", "Punkt poboru;{}", "Raport dla {}"]).format(FLAT))
    export.ppe = FLAT


def harmless(export, random):
    export.titles.insert(0, random.choice(["Raport dobowy", "Moc umowna 40 kW", "Taryfa C11", "Odbiorca: Młyn"]))
    export.columns["Lp."] = [str(hour + 1) for hour in range(24)]
    export.footer.append(random.choice(["", "Razem", "Wygenerowano automatycznie"]))


@pytest.mark.parametrize("layout", [with_start_and_end, with_one_stamp, as_tauron])
def test_the_right_readings_or_a_question(files, layout):
    random = Random(22)
    wrong, read = [], 0
    for _attempt in range(80):
        export = Export([Decimal(random.randrange(1, 900)) / 10 for _hour in range(24)])
        for change in random.sample([unit, multiplier, time_zone, status, another_point, harmless], 2):
            change(export, random)
        result = files.readings(text := layout(export))
        expected = [None if hour in export.gaps else kwh for hour, kwh in enumerate(export.kwh)]
        if problems := result.findings.problems:
            is_right = any(problem.question for problem in problems)
        else:
            is_right = result.found == readings_from(str(START), 60, *expected, ppe=export.ppe)
            read += 1
        wrong += [] if is_right else [(text.splitlines()[:4], *map(str, problems[:1]))]
    assert wrong == [] and read >= 10, "\n".join(map(str, wrong))


@pytest.mark.parametrize("layout", [with_start_and_end, as_tauron])
def test_a_title_a_running_number_and_a_footer_get_no_question(files, layout):
    for seed in range(6):
        export = Export([Decimal(hour % 5) for hour in range(24)])
        harmless(export, Random(seed))
        assert files.readings(layout(export)).records == readings_from(str(START), 60, *export.kwh)
