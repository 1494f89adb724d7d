"""The operator's logo, made small enough to keep in every letter."""

import io
import warnings
from pathlib import Path

from PIL import Image

from models.errors import Refusal
from resources.i18n import _


def as_jpeg(path: Path) -> bytes:
    try:
        with warnings.catch_warnings(action="error"), Image.open(path, formats=("PNG", "JPEG", "GIF", "BMP")) as image:
            logo = image.convert("RGBA")
    except (OSError, ValueError, SyntaxError, Warning, Image.DecompressionBombError):
        raise Refusal(_("The logo must be a PNG or JPEG picture of ordinary size."), "logo") from None
    logo.thumbnail((500, 220))
    output = io.BytesIO()
    Image.alpha_composite(Image.new("RGBA", logo.size, "white"), logo).convert("RGB").save(output, "JPEG", quality=90)
    return output.getvalue()
