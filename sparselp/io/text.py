"""Names as text: decoding them, and showing them safely."""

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
