"""Try a built or installed program on all that it loads late: python -m scripts.bundle_check PROGRAM"""

import os
import socket
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from scripts import contents

_PATIENCE = 600
_FILES = {
    "operator.csv": "Nazwa;Adres;Kod pocztowy;Miejscowość;Kod EIC\nOperator;ul. Długa 1;90-001;Łódź;19XPRZYKLAD-OSDH\n",
    "points.csv": "PPE;Odbiorca;Adres;Kod pocztowy;Miejscowość;Napięcie;Grupa przyłączeniowa;Zużycie roczne [kWh]\n"
    "590999999900000016;Odbiorca;ul. Żółta 1;90-002;Łódź;SN;III;8760\n",
    "prices.csv": "Od;Do;Cena [zł/MWh];Źródło\n2025-01-01;2025-12-31;500,00;cena przykładowa\n",
    "outages.csv": "Rodzaj;PPE;Początek;Koniec\nnieplanowana;590999999900000016;2025-06-10 08:00;2025-06-11 14:00\n",
}
_NETWORK = {
    "operator.csv": _FILES["operator.csv"],
    "points.csv": "PPE;Odbiorca;Adres;Miejscowość;Napięcie;Grupa przyłączeniowa;Stacja;E-mail\n"
    "590999999900000016;Pierwszy;ul. Żółta 1;Łódź;nN;V;A;pierwszy@żółta.example\n"
    "590999999900000023;Drugi;ul. Żółta 2;Łódź;nN;V;A;\n",
    "network.csv": "Od;Do;Łącznik\n;GPZ;WE\nGPZ;A;Q1\n",
    "switching.csv": "Czas;Łącznik;Stan;Numer;Rodzaj;Powiadomiono\n"
    "2025-06-10 08:00;Q1;otwarty;PL/1;planowana;2025-06-02\n2025-06-10 12:00;Q1;zamknięty;PL/1;;\n",
}
_ANY_MESSAGE = """<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:pl:oire:unk_6_10_1_1:v1">
<element name="AdditionalSettlementRequest"/></schema>"""


class Trial:
    """The program, with a data folder of its own."""

    def __init__(self, program: Sequence[str], folder: Path) -> None:
        self.program, self.folder = program, folder

    def attempt(self, *words: str) -> subprocess.CompletedProcess[str]:
        environment = {name: value for name, value in os.environ.items() if not name.startswith(("BONIFIKATA_", "PG"))}
        if sys.platform == "linux":  # A build needs no display.
            environment["QT_QPA_PLATFORM"] = "offscreen"
        return subprocess.run(
            [*self.program, *words],
            cwd=self.folder,
            env=environment | {"BONIFIKATA_HOME": str(self.folder / "home")},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="backslashreplace",
            timeout=_PATIENCE,
        )

    def put(self, folder: str, files: Mapping[str, str]) -> None:
        (self.folder / folder).mkdir()
        for name, text in files.items():
            (self.folder / folder / name).write_text(text, encoding="utf-8")

    def run(self, *words: str, writes: str = "") -> None:
        done = self.attempt(*words)
        if done.returncode or (writes and not any(self.folder.glob(writes))):
            sys.exit(f"The program failed at: {' '.join(words)}\n{done.stdout}{done.stderr}")


def window(trial: Trial) -> None:
    """Every module and shipped file of this checkout, the icons, Qt's plugins and Polish, and msal."""
    names = [*contents.modules(), *(path.relative_to(contents.ROOT).as_posix() for path in contents.data_files())]
    (trial.folder / "names.txt").write_text("\n".join(names), encoding="utf-8")
    done = trial.attempt("--check-bundle", "names.txt")
    if done.returncode or f"Loaded: {len(names)}" not in done.stdout:
        sys.exit(f"The program lacks a part.\n{done.stdout}{done.stderr}")


def demo(trial: Trial) -> None:
    """The law, the font, the migrations, the holidays, each document, and an analyser's file."""
    trial.run("demo", "--out", "demo", writes="demo/jakosc-energii.pdf")
    trial.run("--draw-letters")


def workbooks(trial: Trial) -> None:
    """The program starts itself to read them."""
    trial.put("in", _FILES)
    trial.run("--db", "source.sqlite", "import", "all", "in")
    trial.run("--db", "source.sqlite", "export", "all", "out", "--format", "xlsx", writes="out/outages.xlsx")
    trial.run("import", "all", "out")


def hub_message(trial: Trial) -> None:
    """It hands over what `workbooks` imported. The validator needs its own schemas of XML."""
    (trial.folder / "6_10_1_1.xsd").write_text(_ANY_MESSAGE, encoding="utf-8")
    trial.run("letters", "issue", "--as-of", "2025-06-20", "--out", "letters", writes="letters/*.pdf")
    trial.run("handover", "--out", "message.xml", "--schemas", ".", writes="message.xml")


def public_page(trial: Trial) -> None:
    """Planned work, derived from switching, reaches the page and its calendar. An e-mail address is checked too."""
    trial.put("network", _NETWORK)
    trial.run("--db", "network.sqlite", "import", "all", "network")
    trial.run("--db", "network.sqlite", "publish", "--out", "page", "--at", "2025-06-10 09:00", writes="page/*.ics")
    for name in ("index.html", "planned.ics"):
        if "Żółta" not in (trial.folder / "page" / name).read_text(encoding="utf-8"):
            sys.exit(f"The public page's {name} lacks its outage.")


def postgres_driver(trial: Trial) -> None:
    """Only a driver that has loaded can knock at our port."""
    with socket.create_server(("127.0.0.1", 0)) as server, ThreadPoolExecutor(1) as pool:
        address = f"postgresql://trial:trial@127.0.0.1:{server.getsockname()[1]}/trial"
        running = pool.submit(trial.attempt, "--db", address, "check")
        server.settimeout(0.2)
        knocked = False
        while not running.done():
            try:
                server.accept()[0].close()
            except TimeoutError:
                continue
            knocked = True
    if not knocked:
        sys.exit(f"The PostgreSQL driver did not connect.\n{running.result().stderr}")


def check(program: Sequence[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for step in (window, demo, workbooks, hub_message, public_page, postgres_driver):
            step(Trial(program, Path(folder)))
            print(f"Works: {step.__name__}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    check([str(Path(sys.argv[1]).resolve())])
