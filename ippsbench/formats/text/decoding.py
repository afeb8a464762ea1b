"""The one place where bytes become text."""

import codecs
import re

from ippsbench.errors import InputError, quoted, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
# A short file says too little for a guess by frequencies, but its header may show the code page.
_HEADER_WORDS = {
    "gb18030": "工件 工序 机器 时间 设备 订单 工时",
    "cp950": "工件 工序 機器 時間 設備 訂單 工時",
}


def decode(data: bytes, encoding: str | None, source: object) -> str:
    """Text with plain newlines and no byte-order mark."""
    encoding = encoding or _marked_encoding(data) or _unmarked_encoding(data, source)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"unknown encoding {quoted(encoding)}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"line {line}: not valid {encoding}; it is damaged, or needs --encoding"
        ) from None
    if "\r" in text:
        text = text.replace("\r\r\n", "\r\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line}: this is binary data, not text")
    if not text.strip():
        raise InputError("the file is empty")
    return text


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _unmarked_encoding(data: bytes, source: object) -> str:
    even, odd = data[0:4000:2], data[1:4000:2]
    if max(even.count(0), odd.count(0)) > len(even) / 3:
        return "utf-16-be" if even.count(0) > odd.count(0) else "utf-16-le"
    try:
        # Not final, so that a file cut inside a character is reported as such.
        rest = codecs.getincrementaldecoder("utf-8")().decode(data)
        if not rest.isascii() or data.isascii() or b"\0" in data:
            return "utf-8"
    except UnicodeDecodeError:
        # Mostly sound UTF-8 is damaged UTF-8; a code page would garble every name in it.
        lenient = data[:200_000].decode(errors="replace")
        damaged = lenient.count("\ufffd")
        if sum(not character.isascii() for character in lenient) > 5 * damaged:
            return "utf-8"
    guess = _code_page(data)
    if b"\0" not in data:
        warn(source, f"not UTF-8, so read as {guess}; if names look wrong, pass --encoding")
    return guess


def _code_page(data: bytes) -> str:
    for page, words in _HEADER_WORDS.items():
        if sum(word.encode(page) in data[:4000] for word in words.split()) > 1:
            return page
    # Accents stand alone inside Latin words, whereas other scripts come in runs.
    runs = re.findall(rb"[\x80-\xff]+", data[:200_000])
    if sum(map(len, runs)) > 1.5 * len(runs):
        import charset_normalizer

        match = charset_normalizer.from_bytes(data, cp_isolation=_CODE_PAGES).best()
        if match is not None:
            return match.encoding
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "cp1252"
