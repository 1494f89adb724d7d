# PyInstaller's recipe. Run it through: python -m scripts.bundle
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

root = Path(SPECPATH).parent
sys.path.insert(0, str(root))
migrations = "models/store/migrations"
data = [path for folder in ("resources", migrations) for path in (root / folder).rglob("*") if path.is_file() and "__pycache__" not in path.parts]
analysis = Analysis(
    [str(root / "bonifikata" / "__main__.py")],
    pathex=[str(root)],
    datas=[*((str(path), str(path.parent.relative_to(root))) for path in data), *copy_metadata("holidays"), *collect_data_files("xmlschema"), *collect_data_files("elementpath")],
    # These are imported by name.
    hiddenimports=[*collect_submodules("desktop"), *collect_submodules("services.documents.types"), "holidays.countries.poland", "psycopg", "psycopg_binary", "tzdata"],
    excludes=["tkinter", "readline", "mypy", "pytest", "hypothesis", "setuptools", "openpyxl"],
)
analysis.datas = [each for each in analysis.datas if "locale-data" not in each[0] or Path(each[0]).stem in ("root", "pl", "en")]
archive = PYZ(analysis.pure)
# On Windows the program to double-click has no console, so the commands need a second one.
names = {"Bonifikata": False, "bonifikata-cli": True} if sys.platform == "win32" else {"bonifikata": True}
icon = str(root / "resources" / "icons" / "bonifikata.ico") if sys.platform == "win32" else None
programs = [EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon) for name, console in names.items()]
COLLECT(*programs, analysis.binaries, analysis.datas, name="Bonifikata")
