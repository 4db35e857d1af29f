"""Bytes to lines of text: the one place that knows about encodings and line endings."""

import codecs
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from span_parser.errors import InputError, LimitError, SpanParserWarning, UsageError
from span_parser.text.strings import with_unix_newlines

MAX_LINE_LENGTH = 10_000_000

ErrorHandler = Callable[[InputError], None]

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL_BYTES = bytes([*range(9), *range(14, 27)])  # 28 to 31 are ASCII's own delimiters
_UNDECODED = re.compile("[\ud800-\udfff]")
_NOT_ASCII = re.compile("[^\x00-\x7f]")
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
# Windows-1252 is Latin-1 with printing characters in place of most of the controls 0x80 to 0x9F.
_WINDOWS_1252 = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0xA0)}


def _keep_as_surrogates(error: UnicodeError) -> tuple[str, int]:
    """Like `surrogateescape`, which gives up on the bytes below 0x80 that UTF-16 can trip on."""
    assert isinstance(error, UnicodeDecodeError)
    return "".join(chr(0xDC00 + byte) for byte in error.object[error.start : error.end]), error.end


codecs.register_error("span_parser.keep", _keep_as_surrogates)


def decode_blocks(
    chunks: Iterable[bytes], name: str, encoding: str | None = None, on_error: ErrorHandler | None = None
) -> Iterator[list[str]]:
    """Yield lines without their endings, in blocks of as many as have come whole.

    A line that is undecodable or too long raises, or goes to `on_error` and is replaced by a block [""].
    """
    decoder = _Decoder(chunks, name, encoding)
    number = 0
    for lines in _completed_lines(decoder.texts()):
        if not decoder.saw_bad_bytes and max(map(len, lines)) <= MAX_LINE_LENGTH:
            yield lines
            number += len(lines)
            continue
        decoder.look_for_utf8(lines)
        for line in lines:
            number += 1
            try:
                if len(line) > MAX_LINE_LENGTH:
                    raise LimitError(
                        f"{name}:{number}: this line is over the limit of {MAX_LINE_LENGTH:,} characters. "
                        "Break it into shorter lines."
                    )
                line = decoder.repair(line, number)
            except InputError as error:
                if on_error is None:
                    raise
                on_error(error)
                line = ""
            yield [line]


def decode_text(chunks: Iterable[bytes], name: str, encoding: str | None = None) -> str:
    """The whole text, with its line endings as they are, so that offsets into it stay true."""
    decoder = _Decoder(chunks, name, encoding)
    text = "".join(decoder.texts())
    if not decoder.saw_bad_bytes:
        return text
    lines = _LINE.findall(text)
    decoder.look_for_utf8(lines)
    return "".join(decoder.repair(line, number) for number, line in enumerate(lines, 1))


def looks_binary(head: bytes) -> bool:
    """Whether these first bytes hold more control characters than text in any encoding that we detect."""
    sample = head[:4096]
    if len(sample) < 32 or has_byte_order_mark(sample) or _unmarked_wide_encoding(sample):
        return False
    return len(sample) - len(sample.translate(None, _CONTROL_BYTES)) > max(3, len(sample) / 20)


def has_byte_order_mark(head: bytes) -> bool:
    return head.startswith(tuple(mark for mark, _ in _MARKS))


def preview(head: bytes) -> str:
    """The first bytes as text, right as far as it is ASCII: enough to tell a format."""
    marked = next((codec for mark, codec in _MARKS if head.startswith(mark)), None)
    return head.decode(marked or _unmarked_wide_encoding(head) or "utf-8", "replace").removeprefix("\ufeff")


class _Decoder:
    """Decodes a stream, keeping bad bytes as surrogates until their line is whole and can be judged."""

    def __init__(self, chunks: Iterable[bytes], name: str, encoding: str | None) -> None:
        if encoding is not None:
            encoding = _codec_name(encoding)
        rest = iter(chunks)
        head = next(rest, b"")
        marked = next((codec for mark, codec in _MARKS if head.startswith(mark)), None)
        if encoding in ("utf-16", "utf-32"):
            encoding = _unmarked_wide_encoding(head) or f"{encoding}-le"
        known = marked or encoding or _unmarked_wide_encoding(head)
        self.saw_bad_bytes = False
        self._chunks = chain([head], rest)
        self._name = name
        self._encoding = known or "utf-8"
        self._may_guess = known is None and b"\0" not in head  # a zero byte means binary data
        self._has_guessed = False

    def texts(self) -> Iterator[str]:
        decoder = codecs.getincrementaldecoder(self._encoding)("span_parser.keep")
        at_start = True
        for chunk in chain(self._chunks, [None]):
            try:
                text = decoder.decode(chunk or b"", final=chunk is None)
            except UnicodeError as error:
                raise InputError(
                    f"{self._name}: this is not {self._encoding} text ({error}). Check --encoding."
                ) from None
            if at_start and text:
                text, at_start = text.removeprefix("\ufeff"), False
            if not self.saw_bad_bytes and not text.isascii():
                self.saw_bad_bytes = not _is_sound(text)
                self._may_guess &= self.saw_bad_bytes
            if text:
                yield text

    def look_for_utf8(self, lines: list[str]) -> None:
        """A sound line of UTF-8 shows that bad bytes elsewhere are damage, not another encoding."""
        if self._may_guess and not self._has_guessed:
            self._may_guess = not any(
                _NOT_ASCII.search(line) and not _UNDECODED.search(line) for line in lines
            )

    def repair(self, line: str, number: int) -> str:
        if line.isascii() or not (bad := _UNDECODED.search(line)):
            return line
        problem = (
            f"{self._name}:{number}: byte 0x{ord(bad[0]) & 0xFF:02X} is not valid {self._encoding.upper()}"
        )
        if not self._may_guess:
            raise InputError(f"{problem}. Fix the line, or name the file's encoding with --encoding.")
        if not self._has_guessed:
            self._has_guessed = True
            warnings.warn(
                f"{problem}, so the encoding is a guess: Windows-1252, which covers Latin-1. "
                "To confirm or change it, pass --encoding.",
                SpanParserWarning,
                stacklevel=2,
            )
        return line.encode("utf-8", "surrogateescape").decode("latin-1").translate(_WINDOWS_1252)


def _is_sound(text: str) -> bool:
    """Whether there are no surrogates. Encoding finds them far sooner than a search does."""
    try:
        text.encode()
    except UnicodeEncodeError:
        return False
    return True


def _codec_name(encoding: str) -> str:
    try:
        b"\n".decode(encoding, "span_parser.keep")  # also refuses codecs that are not for text, such as hex
        return codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise UsageError(
            f"--encoding: {encoding!r} is not a known text encoding. Try utf-8, utf-16, latin-1 or cp1252."
        ) from None


def _unmarked_wide_encoding(head: bytes) -> str | None:
    """Spot UTF-16 and UTF-32 by the zero bytes of their ASCII characters."""
    sample = head[:4096]
    if len(sample) >= 8 and sample.strip(b"\0"):
        if not any(sample[3::4]) and sample[2::4].count(0) > len(sample) / 8:
            return "utf-32-le"
        if not any(sample[0::4]) and sample[1::4].count(0) > len(sample) / 8:
            return "utf-32-be"
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    enough = max(2, len(sample) // 8)
    if odd >= enough and odd > 8 * even:
        return "utf-16-le"
    if even >= enough and even > 8 * odd:
        return "utf-16-be"
    return None


def _completed_lines(texts: Iterable[str]) -> Iterator[list[str]]:
    """Yield the lines that each piece completes. One over the limit comes at once, cut short."""
    unfinished: list[str] = []
    length = 0
    after_return = discarding = False
    for text in texts:
        if after_return:
            text = text.removeprefix("\n")
        after_return = text.endswith("\r")
        if "\r" in text:
            text = with_unix_newlines(text)
        lines = text.split("\n")
        tail = lines.pop()
        if lines:
            lines[0] = "".join([*unfinished, lines[0]])
            if discarding:
                del lines[0]
            unfinished, length, discarding = [], 0, False
        if not discarding:
            unfinished.append(tail)
            length += len(tail)
        if length > MAX_LINE_LENGTH:
            lines.append("".join(unfinished))
            unfinished, length, discarding = [], 0, True
        if lines:
            yield lines
    if length:
        yield ["".join(unfinished)]
