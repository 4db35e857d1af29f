"""Sorting the gaps between words into sure ends, doubtful places for the model, and all the rest.

Each word is reduced to two letters, for how it starts and how it finishes, and patterns read those.
"""

import re
from collections.abc import Callable, Sequence

from span_parser.text.languages.english.abbreviations import SENTENCE_OPENERS, abbreviation_kind
from span_parser.text.languages.english.words import GLUED, parts
from span_parser.text.languages.memo import Memo
from span_parser.text.strings import word_set

DANGLING = word_set("""
    a an the my your our their its of to in on at by for from with into as than and or but nor which whose if
    because is are was were be been has have had will would can could should may might must
""")
STOP = re.compile(r"""[.?!]["')\]}]*+☺?$""")

# Starts:   a  a small letter    O  an opener such as `The`    C  another common word with a capital
#           N  a name    I  the pronoun    Q  a quote or bracket before a capital
#           0  a number    /  a date or address    *  a symbol
# Finishes: f  a dangling word   w  another word in lower case   W  a word with a capital   d  a digit
#           ,  a comma   ;  one after a capital   :  other punctuation   .  a plain stop   ?  any other stop
STARTS = "aOCNIQ0/*"
_SURE = re.compile(r"\.(?=[OCNIQ])")
_DOUBTFUL = re.compile(
    r"""
      (?>(?:[fwW,;]a|f[^CN]|w[NI0])+)          # passed over at once, for speed
    | [fw][CN](?>(?:[W;][CN]){1,2})(?>(?:WN)*)  # not within a name that a sentence has led up to
    | (?P<gap> \?(?=.) | \.(?=[a0/*]) | [d:](?=[OCNIQ/*]) | :(?=0)
             | [W;](?=[OCNI/]) | ,(?=[OCN/]) | w(?=[OC/]) )
    """,
    re.VERBOSE,
)
_NUMBER = re.compile(r"[\d.,]+(?:[a-z]{1,2})?")
_LONGEST_CLIPPED = 4


def sure_gaps(outline: str) -> list[int]:
    """The words after which a sentence surely ends."""
    return [match.start() // 2 for match in _SURE.finditer(outline)]


def doubtful_gaps(outline: str) -> list[int]:
    """The words after which one may."""
    return [match.start() // 2 for match in _DOUBTFUL.finditer(outline) if match.lastgroup]


class Doubts:
    def __init__(self, is_common: Callable[[str], bool]) -> None:
        """`is_common` says whether a word, given in lower case, is well known and seldom has a capital."""
        self._is_common = is_common
        self._outlines = Memo(self._outline)

    def outline(self, words: Sequence[str]) -> str:
        return "".join(map(self._outlines.__getitem__, words))

    def _outline(self, word: str) -> str:
        if word.isalpha():
            if word.islower():
                return "af" if word in DANGLING else "aw"
            return self._start("", word) + "W"
        if word[-1] in ",." and (core := word[:-1]).isalpha() and core.isascii():  # for speed alone
            comma = "," if core.islower() else ";"
            return self._start("", core) + (
                comma if word[-1] == "," else "." if self._is_plain(core) else "?"
            )
        opening, core, closing = parts(word)
        return self._start(opening, core) + ("?" if word[-1] == GLUED else self._finish(word, core, closing))

    def _start(self, opening: str, core: str) -> str:
        if not core:
            return "*"
        if "@" in core or "://" in core or opening[:1] in ("-", "*", "<", "."):
            return "/"
        if core[0].isdigit():
            return "0" if _NUMBER.fullmatch(core) else "/"
        if not core[0].isupper():
            return "a"
        if opening:
            return "Q"
        if core[0] == "I" and core[1:2] in ("", "'"):
            return "I"
        return "O" if core in SENTENCE_OPENERS else "C" if self._is_common(core.lower()) else "N"

    def _finish(self, word: str, core: str, closing: str) -> str:
        if not closing:
            return "d" if not core[-1:].isalpha() or "." in core else "w" if core.islower() else "W"
        if closing == "," and core:
            return "," if core.islower() else ";"
        if not STOP.search(closing):
            return "." if closing.endswith('--"') else ":"  # speech that is broken off
        if not core and closing[0] not in ".?!" and closing[-2:] != "..":  # `$$$.`
            return "." if closing[-1] == "." else "?"
        if not core or ".." in closing or word[-1].isdigit():
            return "?"
        if closing[-1] in "\"')]" and "." not in closing:  # `"Stop!" Lee cried.`
            return "?"
        if closing[0] != ".":
            return "." if core.islower() or closing[0] != "!" else "?"  # `Yahoo! Mail`
        return "." if self._is_plain(core, enclosed=len(closing) > 1) else "?"

    def _is_plain(self, core: str, enclosed: bool = False) -> bool:
        """Whether there is no reason to take a word before a stop for an abbreviation."""
        is_whole = len(core) > _LONGEST_CLIPPED or enclosed or self._is_common(core)
        return is_whole and "." not in core and abbreviation_kind(core) is None
