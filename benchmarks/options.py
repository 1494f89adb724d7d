"""The run's options. Its child processes get the same ones."""

import argparse
import json
import os
import sys
from pathlib import Path

_parser = argparse.ArgumentParser(prog="python -m benchmarks", description="See docs/speed.md.")
_parser.add_argument("parts", nargs="*", help="by default, those of the table of targets")
_parser.add_argument("--keep", type=Path, help="a folder in which the generated registers are kept for next time")
_parser.add_argument("--seed", type=int, default=2025, help="another seed gives another operator")
_parser.add_argument("--points", type=int, default=100_000, choices=(1000, 10_000, 100_000, 1_000_000))
_parser.add_argument("--postgres", action="store_true", help="move each register to a new PostgreSQL server first")
_parser.add_argument("--cpu", action="store_true", help="count processor time, on a machine that others keep busy")

OPTIONS = _parser.parse_args(json.loads(os.environ.setdefault("BONIFIKATA_BENCHMARK", json.dumps(sys.argv[1:]))))
SIZE: int = OPTIONS.points
SEED: int = OPTIONS.seed
