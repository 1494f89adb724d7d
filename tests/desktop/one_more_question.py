"""A pytest plugin that declares one more question, by one more line in the one module."""

import sys
from importlib.util import find_spec, module_from_spec
from pathlib import Path

LINE = 'shift: Annotated[str, FileQuestion("--shift", "Shift", "The shift.", {"a": "Days", "b": "Nights"})] = ""'

spec = find_spec("models.inputs.file_questions")
source = Path(spec.origin).read_text("utf-8").replace("    def does_count", f"    {LINE}\n\n    def does_count")
sys.modules[spec.name] = module_from_spec(spec)
exec(source, vars(sys.modules[spec.name]))
