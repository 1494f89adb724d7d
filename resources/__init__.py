"""Shipped files: dated legal figures, fonts, the icon, translations, help and licences."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent
VERSION = "1.0.0"
