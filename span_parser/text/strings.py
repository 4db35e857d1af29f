"""Small things that many readers do to a string."""

import re

_FIELD = re.compile(r"[^ \t\r\n]+")


def with_unix_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def split_lines(text: str) -> list[str]:
    """Unlike `str.splitlines`, it takes no form feed or Unicode separator for a line's end."""
    return with_unix_newlines(text).split("\n")


def split_tokens(line: str) -> list[str]:
    """Unlike `str.split`, it leaves a no-break space inside its token."""
    return _FIELD.findall(line)


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())
