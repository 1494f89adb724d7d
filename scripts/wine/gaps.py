"""Stand-ins for what Windows 10 has and Wine 8 lacks. None of them touches the program."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

_COMPILER = "x86_64-w64-mingw32-gcc"
_RUNTIME = "ucrtbase.dll"
"""Wine 8's own has no complex numbers."""
_RANDOM = """
#include <windows.h>
#include <ntsecapi.h>
BOOL ProcessPrng(BYTE *buffer, SIZE_T size) { return RtlGenRandom(buffer, size); }
"""
_NO_CONVERTER = "void *ucnv_open(const char *name, int *status) { *status = 4; return 0; }"
_CONVERTER_CALLS = """
    close reset getName getMaxCharSize getStandardName getAvailableName countAvailable
    toUnicode toUCountPending getToUCallBack setToUCallBack cbToUWriteUChars
    fromUnicode fromUCountPending getFromUCallBack setFromUCallBack cbFromUWriteUChars
"""


def _doing_nothing(*functions: str) -> str:
    return "".join(f"void *{name}(void) {{ return 0; }}\n" for name in functions)


_LIBRARIES = {
    "bcryptprimitives": _RANDOM,  # For packages written in Rust.
    "mscms": _doing_nothing(  # Qt's colour profiles.
        "OpenColorProfileW", "CloseColorProfile", "GetColorProfileFromHandle", "WcsCreateIccProfile"
    ),
    "icuuc": _NO_CONVERTER  # Qt's rarer text encodings.
    + _doing_nothing(
        "UCNV_TO_U_CALLBACK_SUBSTITUTE",
        "UCNV_FROM_U_CALLBACK_SUBSTITUTE",
        *(f"ucnv_{name}" for name in _CONVERTER_CALLS.split()),
    ),
}


def wine_version() -> str:
    return subprocess.run(["wine", "--version"], capture_output=True, encoding="utf-8", check=True).stdout.strip()


def apply_to(version: str) -> bool:
    return re.match(r"wine-[1-8]\.", version) is not None


def require_tools(python: Path) -> None:
    if not (python / _RUNTIME).is_file():
        sys.exit(f"numpy needs Microsoft's {_RUNTIME} under Wine 8. Put it in {python}; conda-forge's ucrt has it.")
    if not shutil.which(_COMPILER):
        sys.exit(f"Wine 8 needs three small libraries built with {_COMPILER}. Install gcc-mingw-w64-x86-64-win32.")


def add_libraries(python: Path, system: Path) -> None:
    (system / _RUNTIME).unlink(missing_ok=True)
    shutil.copyfile(python / _RUNTIME, system / _RUNTIME)
    for name, source in _LIBRARIES.items():
        (library := system / f"{name}.dll").unlink(missing_ok=True)  # It may be a link to Wine's own.
        command = [_COMPILER, "-shared", "-Wl,--export-all-symbols", "-o", str(library), "-xc", "-", "-ladvapi32"]
        subprocess.run(command, input=source, encoding="utf-8", check=True)


def copy_python(source: Path, target: Path) -> None:
    """A copy that calls neither WMI nor CopyFile2, both of which abort it."""
    left_out = shutil.ignore_patterns("_wmi.pyd", _RUNTIME, "site-packages", "__pycache__")
    shutil.copytree(source, target, ignore=left_out, dirs_exist_ok=True)
    module = target / "Lib" / "shutil.py"
    module.write_bytes(module.read_bytes().replace(b'hasattr(_winapi, "CopyFile2")', b"False"))
