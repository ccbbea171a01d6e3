"""Check an institute's logo, and draw it as a picture that Word can show."""

import io
import re
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from phrasing import Text, joined, say
from storage.errors import BadInput, system_reason

if TYPE_CHECKING:
    from PIL.Image import Image

MAX_BYTES = 1_000_000
MAX_PIXELS = 50_000_000
# The page's width by the logo's height, at 300 dots to the inch or more.
_FINEST = (2100, 400)
_MARKS = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpeg", b"GIF8": "gif"}
# A browser shows no other file that an SVG links to, and neither do we.
_OUTSIDE_LINK = re.compile(r"""href\s*=\s*(?:"(?!#|data:)[^"]*"|'(?!#|data:)[^']*')""")


def _form(content: bytes) -> str | None:
    marked = next((form for mark, form in _MARKS.items() if content.startswith(mark)), None)
    return marked or ("svg+xml" if b"<svg" in content[:2000] else None)


def _drawn(svg: bytes) -> bytes:
    from matplotlib import get_data_path
    from resvg_py import svg_to_bytes

    try:
        text = svg.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = svg.decode("latin-1")
    # Lettering in a font that the system lacks would be left out. It takes the one that our charts have.
    return svg_to_bytes(
        _OUTSIDE_LINK.sub('href=""', text),
        width=_FINEST[0],
        height=_FINEST[1],
        dpi=96,
        font_dirs=[str(Path(get_data_path(), "fonts", "ttf"))],
        font_family="DejaVu Sans",
        sans_serif_family="DejaVu Sans",
        serif_family="DejaVu Sans",
    )


def _for_a_screen(image: "Image") -> "Image":
    """A printer's CMYK is converted by its own colour profile, where it has one."""
    from PIL import ImageCms, ImageOps

    image = ImageOps.exif_transpose(image)
    if image.mode == "CMYK" and (profile := image.info.get("icc_profile")):
        with suppress(ImageCms.PyCMSError):
            screen = ImageCms.createProfile("sRGB")
            image = ImageCms.profileToProfile(image, io.BytesIO(profile), screen, outputMode="RGB") or image
    image.info.pop("icc_profile", None)
    return image.convert("RGBA")


@lru_cache(maxsize=2)
def logo_as_png(content: bytes) -> bytes | None:
    """None if it cannot be drawn whole."""
    from PIL import Image

    try:
        with Image.open(io.BytesIO(_drawn(content) if _form(content) == "svg+xml" else content)) as image:
            if image.width * image.height > MAX_PIXELS:
                return None
            picture, png = _for_a_screen(image), io.BytesIO()
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    picture.thumbnail(_FINEST)
    picture.save(png, "PNG")
    return png.getvalue()


def _refusal(problem: Text) -> BadInput:
    return BadInput(joined([problem, say("Give a PNG, JPEG, GIF or SVG file of up to 1 MB.")]))


def read_logo(path: Path) -> tuple[str, bytes]:
    """Its media type and its bytes, once it is known to draw."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        reason = system_reason(error)
        raise _refusal(say("The logo {path} cannot be read ({reason}).", path=path, reason=reason)) from None
    if (form := _form(content)) is None:
        raise _refusal(say("The logo {path} is not an image.", path=path))
    if len(content) > MAX_BYTES:
        raise _refusal(say("The logo {path} is too large.", path=path))
    if logo_as_png(content) is None:
        raise _refusal(say("The logo {path} is cut short, damaged or over 50 megapixels.", path=path))
    return f"image/{form}", content
