"""The one place where users' text files are decoded."""

import codecs
import locale
import re
import sys
import tomllib
import warnings
from pathlib import Path
from typing import Any

from rcjoint.support import limits
from rcjoint.support.errors import InputError, ModelWarning
from rcjoint.support.fence import require_inside

# UTF-32 comes first, as its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)

_TOML_HINTS = (
    (r"[=\[,]\s*[\u2018-\u201e]|[\u2019\u201d]\s*(#|$)", 'Replace the curly quotes with straight ones (").'),
    (r'=\s*"[^"]*\\', "In a path, write / for \\, or use single quotes."),
    (r"=\s*[-+]?\d+,\d+\s*(#.*)?$", "Write decimals with a point, and no thousands separator."),
    (r"=\s*[-+]?(\.\d|\d+\.(\s|$))", "A decimal point needs a digit on each side, as in 0.5 or 5.0."),
    (r"=\s*[-+]?[\d.]+\s*[A-Za-z%]", 'Put a value with a unit in quotes, as in "35 MPa".'),
    (r"=\s*(True|False|TRUE|FALSE)", "Write true and false in lower case."),
    (r"=\s*(#\d|(?!true|false)[A-Za-z])", 'Put words and bar sizes in quotes, as in "#6".'),
)


def read_text(path: str | Path) -> str:
    """A text file in UTF-8, UTF-16, UTF-32 or a Windows code page, with "\\n" ending its lines."""
    return decode(read_bytes(path), str(path))


def read_bytes(path: str | Path, limit: str = "file_size") -> bytes:
    """A file that is no larger than the limit of this name."""
    path, most = Path(path), limits.limit(limit)
    try:
        require_inside(path)
        if path.is_dir():
            raise InputError(f"{path}: is a folder; name a file in it.")
        limits.require(limit, path.stat().st_size, f"{path}: the size in bytes")
        raw = bytearray()
        with path.open("rb") as stream:
            # A pipe reports no size, so the reading itself is bounded too.
            while len(raw) <= most and (block := stream.read(2**20)):
                raw += block
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}.") from None
    limits.require(limit, len(raw), f"{path}: the size in bytes")
    return bytes(raw)


def decode(raw: bytes, source: str) -> str:
    """Text from bytes. Code pages differ only in letters, so taking the wrong one never changes a number."""
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{source}: is a workbook, document or archive. Save it as plain text or CSV.")
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None) or _unmarked(raw)
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(f"{source}: is damaged {encoding.upper()} text. Save it as UTF-8.") from None
        text = _legacy(raw, source)
    if "\0" in text:
        raise InputError(f"{source}: is not a text file.")
    # Text copied from a web page may bring the fence of its code block.
    text = re.sub(r"\A(\s*)```\w*(?=[\r\n])(.*[\r\n])```\s*\Z", r"\1\2", text, flags=re.DOTALL)
    # Ctrl-Z is the end-of-file mark that DOS tools still append.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _legacy(raw: bytes, source: str) -> str:
    """Text that is not UTF-8 is taken to be in this computer's Windows code page, or else the Western one."""
    mostly = raw.decode(errors="replace")
    if len(re.findall("[^\0-\x7f\ufffd]", mostly)) >= 3 * mostly.count("\ufffd"):
        message = f"{source}: is UTF-8 with a stray byte, which is read as \ufffd. Save it again as UTF-8."
        warnings.warn(message, ModelWarning, stacklevel=2)
        return mostly
    if sys.platform == "win32":
        return raw.decode(locale.getencoding(), errors="replace")
    # Western words have an accent here and there. Runs of them mean another script, or damaged UTF-8.
    if re.search(rb"[\x80-\xff]{3}|\xc3[\x80-\xbf]|[\x81-\x9f][@-~][\x81-\x9f]", raw):
        message = f"{source}: is not UTF-8, and its letters may be misread. Save it as UTF-8."
        warnings.warn(message, ModelWarning, stacklevel=2)
    return raw.decode("cp1252", errors="replace")


def _unmarked(raw: bytes) -> str:
    """Mostly Latin text in UTF-16 has a zero in every other byte."""
    for encoding, high in (("utf-16-le", raw[1::2]), ("utf-16-be", raw[::2])):
        if high.count(0) > len(high) / 2:
            return encoding
    return "utf-8"


def read_toml(path: str | Path) -> dict[str, Any]:
    """The tables of a TOML file."""
    raw = read_bytes(path)
    text = decode(raw, str(path))
    try:
        return parse_toml(text, str(path))
    except InputError as error:
        # In East Asian code pages half of a letter can read as a backslash, which breaks a quoted text.
        found = re.search(r"at line (\d+)", str(error))
        line = int(found[1]) if found else len(raw.splitlines())
        if not _is_legacy(raw) or not re.search(
            rb"[\x81-\xfe]\\", b"".join(raw.splitlines()[line - 1 : line])
        ):
            raise
        raise InputError(
            f"{path}: line {line} cannot be read, as the file's encoding is not UTF-8. It may be Shift-JIS, "
            "GBK or Big5. Save it as UTF-8."
        ) from None


def _is_legacy(raw: bytes) -> bool:
    """Whether `decode` had to guess at a code page."""
    unicode = raw.startswith(tuple(mark for mark, _ in _MARKS)) or _unmarked(raw) != "utf-8"
    return not unicode and raw.decode(errors="ignore").encode() != raw


def without_lookalikes(text: str) -> str:
    """Word processors and web pages put other spaces and minus signs in text that looks right."""
    return text.replace("\u00a0", " ").replace("\u202f", " ").replace("\u2212", "-")


def parse_toml(text: str, source: str) -> dict[str, Any]:
    """The tables of TOML text. `source` names it in messages."""
    text = without_lookalikes(text)
    try:
        tables = tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{source}: brackets are nested too deeply to read.") from None
    except ValueError as error:
        raise InputError(f"{source}: is not valid TOML: {error}.{_quote_line(text, str(error))}") from None
    require_shallow(tables, source)
    return tables


def require_shallow(data: object, source: str) -> None:
    """Refuse tables and lists that are nested past the limit."""
    level, depth = [data], 0
    while level:
        limits.require("nesting", depth, f"{source}: the depth of nesting")
        inside = (each.values() if isinstance(each, dict) else each for each in level)
        level = [item for items in inside for item in items if isinstance(item, dict | list | tuple)]  # type: ignore[attr-defined]
        depth += 1


def _quote_line(text: str, error: str) -> str:
    found = re.search(r"at line (\d+)", error)
    lines = text.split("\n")
    line = lines[int(found[1]) - 1 if found else -1].strip()[:120]
    hint = next((f"\n{hint}" for pattern, hint in _TOML_HINTS if re.search(pattern, line)), "")
    return f"\n    {line}{hint}" if line else ""
