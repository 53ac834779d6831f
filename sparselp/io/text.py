"""Names and numbers as text."""

import re

BLANKS = " \t\v\f\x1a"  # as in the MPS parser: a no-break space is part of a name
_WORD = re.compile(f"[^{BLANKS}]+")

# Windows-1252 is Latin-1 but for this range; its five unassigned bytes keep their Latin-1 meaning.
_WINDOWS_1252 = {code: bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(0x80, 0xA0)}


def decode(data: bytes | bytearray) -> str:
    """UTF-8 if it is that, else Windows-1252. Different names stay different."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1").translate(_WINDOWS_1252)


def printable(text: str) -> str:
    """`text` with control characters written as escapes, so that no terminal acts on them."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def shortened(text: str) -> str:
    return text if len(text) <= 120 else f"{text[:120]}..."


def words(text: str) -> list[str]:
    return _WORD.findall(text)


def numeral(value: float) -> str:
    """The shortest decimal that reads back as `value`."""
    return repr(value + 0.0).removesuffix(".0")
