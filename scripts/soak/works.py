"""The works that are killed. Each one prepares its site, and gives the words of its command."""

import shutil
from collections.abc import Callable, Iterable
from contextlib import closing
from functools import partial
from pathlib import Path

from sqlalchemy import MetaData, insert, select
from stdnum import ean

from models.store import schema
from models.store.database import Database
from scripts.soak.sites import ServerSite, Site
from services.administration.opening import database_at

Words = list[object]
Prepare = Callable[[Site], Words]
SAMPLES = Path(__file__).parents[2] / "tests" / "schemas"

_POINTS = "PPE;Odbiorca;Adres;Kod pocztowy;Miejscowość;Napięcie;Grupa;Stacja;Zużycie roczne;Sprzedawca"
_OUTAGES = "Numer;Rodzaj;Stacja;Początek;Koniec"


def _ppe(index: int) -> str:
    body = f"590999999900{index:05}"
    return body + ean.calc_check_digit(body)


def _point(index: int) -> str:
    """Three to a station, each with another seller. At medium voltage a bonification needs no claim."""
    place = f"ul. Polna {index};90-001;Łódź;SN;III;Stacja {index // 3}"
    return f"{_ppe(index)};Zakład {index};{place};{8760 + 1000 * index};Sprzedawca {index % 3}"


def _outage(station: int, last_hour: int = 14) -> str:
    return f"W{station};nieplanowana;Stacja {station};2025-06-10 08:00;2025-06-11 {last_hour}:00"


def _write(folder: Path, kind: str, header: str, rows: Iterable[str]) -> Path:
    folder.mkdir(exist_ok=True)
    (path := folder / f"{kind}.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    return path


def _add_outages(site: Site, *stations: int) -> None:
    site.must("import", "outages", _write(site.inputs, "outages", _OUTAGES, map(_outage, stations)))


def _issue(site: Site) -> Words:
    return ["letters", "issue", "--out", site.out]


def _office(site: Site) -> None:
    """Nine points. Three have had a letter, which billing has been handed."""
    site.create()
    folder = site.inputs / "office"
    operator = "Operator Testowy;ul. Główna 1;90-000;Łódź;19XPRZYKLADOWY0G"
    _write(folder, "operator", "Nazwa;Adres;Kod pocztowy;Miejscowość;Kod EIC", [operator])
    _write(folder, "points", _POINTS, map(_point, range(9)))
    _write(folder, "prices", "Od;Do;Cena [zł/MWh]", ["2024-01-01;2026-12-31;500,00"])
    _write(folder, "outages", _OUTAGES, [_outage(0)])
    site.must("import", "all", folder)
    site.must(*_issue(site))
    site.must("handover", "--out", site.out / "billing.csv")


def _import_folder(site: Site) -> Words:
    _office(site)
    folder = site.inputs / "new"
    _write(folder, "points", _POINTS, map(_point, range(9, 45)))
    _write(folder, "outages", _OUTAGES, map(_outage, range(1, 15)))
    hours = (
        f"{_ppe(at)};2025-06-03 {hour:02}:00;2025-06-03 {hour + 1:02}:00;1,5" for at in (3, 9) for hour in range(23)
    )
    _write(folder, "consumption", "PPE;Od;Do;Energia [kWh]", hours)
    grants = (f"{_ppe(index)};2025-06-10;5,00;P/{index};2025-06-20" for index in range(3, 6))
    _write(folder, "grants", "PPE;Data zdarzenia;Kwota [zł];Pismo;Data pisma", grants)
    return ["import", "all", folder]


def _import_correction(site: Site) -> Words:
    _office(site)
    log = _write(site.inputs, "outages", _OUTAGES, (_outage(station, 18) for station in range(3)))
    return ["import", "outages", log, "--replace", "poprawiony dziennik"]


def _issuing(site: Site) -> Words:
    _office(site)
    _add_outages(site, 1, 2)
    return _issue(site)


def _handing_over(name: str, site: Site) -> Words:
    """With no name, each seller gets a file. `billing.csv` is in the way, from the last hand-over."""
    site.must(*_issuing(site))
    return ["handover", "--json", *(("--out", site.out / name) if name else ("--by-seller", site.out))]


def _restoring(site: Site) -> Words:
    """Letters and a hand-over since the backup must be carried over; an outage since then goes."""
    _office(site)
    _add_outages(site, 1)
    site.must("backup", backup := site.inputs / "backup.sqlite")
    site.must(*_issue(site))
    site.must("handover", "--out", site.out / "later.csv")
    _add_outages(site, 2)
    return ["restore", backup]


def _restoring_over_damage(site: Site) -> Words:
    _office(site)
    site.must("backup", backup := site.inputs / "backup.sqlite")
    data = Path(site.location).read_bytes()
    Path(site.location).write_bytes(data[: len(data) // 2])
    return ["restore", backup]


def put_on_server(sample: Path, location: str) -> None:
    """Fill an empty database with a sample's schema and rows, as that release would have left them."""
    with (
        closing(Database(sample)) as file,
        closing(database_at(location)) as database,
        file.read() as source,
        database.migration() as target,
    ):
        schema.upgrade(target, schema.version(source) or "")
        target.exec_driver_sql("SET LOCAL session_replication_role = replica")  # No triggers.
        tables = MetaData()
        tables.reflect(source)
        for table in tables.sorted_tables:
            if table.name != schema.VERSION_TABLE and (rows := source.execute(select(table)).all()):
                target.execute(insert(table), [row._asdict() for row in rows])


def _migrating(sample: Path, site: Site) -> Words:
    """Any command migrates the register that it opens."""
    if isinstance(site, ServerSite):
        site.create_empty()
        put_on_server(Path(shutil.copy(sample, site.inputs)), site.location)
    else:
        shutil.copy(sample, site.location)
    return ["imports", "list"]


def works(on_server: bool) -> dict[str, dict[str, Prepare]]:
    """Each work's variants, by name."""
    older = [path for path in sorted(SAMPLES.glob("*.sqlite")) if not path.stem.startswith(schema.VERSIONS[-1])]
    names = ("billing.csv", "billing.xlsx", "hub.xml", "")
    return {
        "import": {"folder": _import_folder, "correction": _import_correction},
        "issuing": {"letters": _issuing},
        "hand-over": {name or "by seller": partial(_handing_over, name) for name in names},
        "restore": {"later letters": _restoring} | ({} if on_server else {"damaged": _restoring_over_damage}),
        "migration": {path.stem: partial(_migrating, path) for path in older},
    }
