"""Any symbol, spelt so that NLTK's notation can hold it: `PRP$` is written `PRP_x24_`."""

import re
import sys

_ESCAPE = re.compile(r"_x([0-9A-F]{2,6})_")
# The underscore of what only looks like an escape, or would once the next character is escaped.
_LOOKALIKE = r"_(?=x[0-9A-F]{2})"
NOT_IN_NAME = re.compile(rf"{_LOOKALIKE}|^[^\w/]|[^\w/^<>-]|(?<=-)>")
NOT_IN_WORD = re.compile(rf"{_LOOKALIKE}|[\x00-\x1f\x85\u2028\u2029]|'(?=.*\")|\"(?=.*')", re.DOTALL)
NOT_IN_LABEL = re.compile(rf"{_LOOKALIKE}|[<>^]")  # what annotation is written with


def escape(text: str, unwanted: re.Pattern[str]) -> str:
    return unwanted.sub(lambda match: f"_x{ord(match[0]):02X}_", text)


def unescape(text: str) -> str:
    return _ESCAPE.sub(_character, text) if "_x" in text else text


def _character(match: re.Match[str]) -> str:
    code = int(match[1], 16)
    return chr(code) if code <= sys.maxunicode and not 0xD800 <= code <= 0xDFFF else match[0]


def fresh_name(name: str, taken: set[str]) -> str:
    """`name`, or a numbered variant if it is taken. The result is added to `taken`."""
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name}_{number}"
    taken.add(candidate)
    return candidate
