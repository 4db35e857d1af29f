"""Before 3.11.5, as on Debian 12, `re` matches a possessive repeat of a group wrongly (CPython issue 106052).

An atomic group round a plain repeat means the same, and works on every Python that we admit.
"""

import re
from pathlib import Path

import pytest

import span_parser

POSSESSIVE_GROUP = re.compile(r"(?<!\\)\)(?:[*+?]|\{{1,2}[\d,]+\}{1,2})\+")


@pytest.mark.parametrize("pattern", ["(?:ab)*+", "(?P=mark)++", "(a|b)?+", "(?:ab){2,}+", "(?:ab){{0,9}}+"])
def test_a_possessive_group_is_noticed(pattern):
    assert POSSESSIVE_GROUP.search(pattern)


def test_no_pattern_repeats_a_group_possessively():
    places = [
        f"{path}:{number}"
        for path in Path(span_parser.__file__).parent.rglob("*.py")
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1)
        if POSSESSIVE_GROUP.search(line)
    ]
    assert not places, "Write (?>(?:ab)*) for (?:ab)*+"
