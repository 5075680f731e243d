"""Pictures and tables as the page takes them."""

import base64
import io
from collections.abc import Iterable, Sequence
from typing import Any

from rcjoint.post.drawing.style import Picture


def png_address(content: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(content).decode()


def without_heading(picture: Picture, dpi: int = 130) -> str:
    """The page shows the heading as text."""
    buffer = io.BytesIO()
    picture.without_heading(dpi).save(buffer, "PNG", compress_level=1)
    return png_address(buffer.getvalue())


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> dict[str, Any]:
    return {"header": list(header), "rows": [list(row) for row in rows]}
