"""From a file's bytes to text, however it was saved."""

import codecs
import locale
import re
from contextlib import suppress
from pathlib import Path

from synth.core.errors import InputError, suggestion

MEGABYTE = 2**20

# UTF-32 comes first: its little-endian mark opens with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_bytes(path: Path, limit: int) -> bytes:
    """The file's bytes, but no more than one past the limit, so that an endless file is refused at once."""
    try:
        with path.open("rb") as file:
            return file.read(limit + 1)
    except FileNotFoundError:
        near = [other.name for other in path.parent.glob("*")] if path.parent.is_dir() else []
        raise InputError(f"cannot read {path}: there is no such file.{suggestion(path.name, near)}") from None
    except OSError as error:
        reason = "it is a folder, which `synth batch` takes" if path.is_dir() else error.strerror
        raise InputError(f"cannot read {path}: {reason}.") from None


def check_size(path: Path, size: int, limit: int, what: str) -> None:
    """Refuse a file that is larger than any file of its sort should be."""
    if size > limit:
        raise InputError(f"{path} is over {limit // MEGABYTE} MB, the limit for {what}.")


def decode(data: bytes, path: Path) -> str:
    """Text with `\n` line ends, from UTF-8, UTF-16, UTF-32 or, failing those, a code page."""
    try:
        text = data.decode(encoding) if (encoding := _unicode_encoding(data)) else _legacy_text(data)[0]
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise InputError(
            f"{path} is not text in UTF-8, UTF-16 or a code page. Save it as plain text in UTF-8."
        )
    return re.sub("\r{0,2}\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def encoding_warnings(data: bytes, path: Path | str) -> tuple[str, ...]:
    """Names the code page that is assumed for bytes that do not show their encoding."""
    if _unicode_encoding(data):
        return ()
    encoding = _legacy_text(data)[1]
    return (f"{path} is not UTF-8, and is read as {encoding}. If names come out wrong, save it as UTF-8.",)


def _unicode_encoding(data: bytes) -> str | None:
    if marked := next((name for mark, name in _MARKS.items() if data.startswith(mark)), None):
        return marked
    if (head := data[:200]).count(0) > len(head) // 4:
        return "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    try:
        data.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _legacy_text(data: bytes) -> tuple[str, str]:
    """The text and its code page. Figures and keys are ASCII, so they are the same in all of them."""
    if (local := locale.getencoding()).startswith("cp") and local != "cp1252":  # what this Windows saves in
        with suppress(UnicodeDecodeError, LookupError):
            return data.decode(local), local
    mixed = data.decode(errors="surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    if 2 * len(stray.findall(mixed)) < len(re.findall(r"[^\0-\x7f]", mixed)):  # UTF-8 with bytes pasted in
        text = stray.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), mixed)
        return text, "Windows-1252"
    # Shift-JIS needs telling apart, since half of a letter may be a backslash or a bar. Its kana and
    # common kanji open with bytes that Western text does not have twice in a row, quotes apart.
    if re.search(
        rb"(?:[\x81-\x83\x88-\x98][\x40-\xfc]){2}", re.sub(rb"[\x91-\x94][ -~]+[\x92\x94]", b"", data)
    ):
        with suppress(UnicodeDecodeError):
            return data.decode("cp932"), "Shift-JIS"
    return data.decode("cp1252", "replace"), "Windows-1252"
