"""Shipped files: dated legal figures, fonts, the icon, translations and licences."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent
VERSION = "1.0.0"
