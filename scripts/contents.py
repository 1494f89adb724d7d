"""The project's own modules and files. The bundle takes them all, since many are loaded by name."""

import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_MIGRATIONS = ROOT / "models" / "store" / "migrations"


def modules() -> list[str]:
    """All that pip would install, but for Alembic's `env.py` and `__main__`, which run when imported."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    packages = [pattern.rstrip("*") for pattern in project["tool"]["setuptools"]["packages"]["find"]["include"]]
    return sorted(
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        for package in packages
        for path in (ROOT / package).rglob("*.py")
        if path.name != "__main__.py" and path != _MIGRATIONS / "env.py"
    )


def data_files() -> list[Path]:
    """Alembic reads the migrations as files."""
    paths = (path for folder in (ROOT / "resources", _MIGRATIONS) for path in folder.rglob("*"))
    return [path for path in paths if path.is_file() and "__pycache__" not in path.parts]
