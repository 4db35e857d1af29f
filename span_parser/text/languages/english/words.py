"""A paragraph as the splitter's model reads it: words with their punctuation, and the features of each."""

import re
import unicodedata
from bisect import bisect_left
from itertools import accumulate, pairwise
from typing import NamedTuple

from span_parser.text.languages.english.abbreviations import abbreviation_kind
from span_parser.text.languages.english.pieces import piece_ends
from span_parser.text.languages.memo import Memo
from span_parser.text.languages.stops import CITATION, past_trailing_marks

GLUED = "\0"
"""Ends a word that the next one follows with no space."""
EDGE = "\n"
"""Stands before and after a paragraph."""
LONGEST_WORD = 60
MOST_FEATURES = 10

_SPACE_AND_RUN = re.compile(r"\s*+\S++")
_NOTE = re.compile(r"\[(?:\d[\d,;– -]{0,30}|[a-z]+ \w+)\]")
_ODD_STOP = re.compile(
    r"""[.?!…-](?:
        (?:(?<=[^-])["”’)]?|(?<=--))(?=["“(]?[^\W\d_])    # no space after it
      | (?<=[^-])["'”’)\]]{0,3}+(?=\s[^\w\s“(](?![A-Za-z]{2}))  # a lone mark after it
    )""",
    re.VERBOSE,
)
_STOP_THEN_WORD = re.compile(r"""(?:[.?!…]["”’)]?|--)(?=["“(]?[^\W\d_])""")
_ENDS_IN_A_STOP = re.compile(r"""[.?!…]["'”’)\]]{0,3}$""")
_PLAIN = str.maketrans(
    dict.fromkeys("“”„‟«»″＂", '"')
    | dict.fromkeys("‘’‚‛‹›′´ʼ`＇", "'")
    | dict.fromkeys("‐‑‒–−", "-")
    | dict.fromkeys("•◦▪‣·", "*")
    | {"—": "--", "―": "--", "…": "...", "？": "?", "！": "!", "。": ".", "‽": "?!"}
)
_CITED = re.compile(
    rf"""(?:(?<=[.?!,;])|(?<=[.?!,;]["')]))(?>(?:{CITATION})+)$"""
    r"""|(?:(?<=[A-Za-z][a-z]{2}[.?!])|(?<=[.?!]["')])|(?<=[)"]\.))\d{1,3}(?:[,-]\d{1,3}){0,5}$"""
)
_PARTS = re.compile(r"([\W_]*+)(.*[^\W_])?(.*)", re.DOTALL)
_EMPHASIS = re.compile(r"(?<=[.?!])[*_]++")
_LONG_REPEAT = re.compile(r"(.)\1{2,}")
_ADDRESS = re.compile(r"(?P<url>://|^www\.)|(?P<email>\w@\w)|(?P<file>\w\w\.[a-z]{3,4}$)")
_SHAPES = str.maketrans("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ", "x" * 26 + "X" * 26)
_ZEROS = str.maketrans("123456789", "0" * 9)
_LETTER_REPEAT = re.compile(r"(?<=x)x+|(?<=XX)X+|(?<=0000)0+")


class Parts(NamedTuple):
    """A word cut in three, with plain punctuation and without any note's number."""

    opening: str
    core: str
    closing: str


def words_and_ends(text: str) -> tuple[list[str], list[int]]:
    """The stretches after which a sentence could end, and the place where each does."""
    if "[" in text:
        text = _NOTE.sub(lambda note: note.group().replace(" ", "-"), text)
    words = text.split()
    ends = list(accumulate([len(word) + 1 for word in words], initial=-1))[1:]
    if ends and ends[-1] != len(text.rstrip()):  # not all the gaps are one character wide
        ends = list(accumulate(map(len, _SPACE_AND_RUN.findall(text.rstrip()))))
    if not _ODD_STOP.search(text):
        return words, ends
    # Few runs need more than that. They are changed from the last, so that the others keep their places.
    for place in sorted({bisect_left(ends, stop.end()) for stop in _ODD_STOP.finditer(text)}, reverse=True):
        run, end = words[place], ends[place]
        cuts = _inner_ends(run)
        new_words = [run[left:right] + GLUED for left, right in pairwise([0, *cuts])]
        new_ends = [end - len(run) + cut for cut in cuts]
        last = run[cuts[-1] :] if cuts else run
        past = past_trailing_marks(text, end) if _ENDS_IN_A_STOP.search(last[-4:]) else end
        if marks := text[end:past].strip():
            last += marks[0] if marks[0] in "\"'”»)]" else "" if marks[0] == "[" else "☺"
        after = bisect_left(ends, past, place) + 1
        words[place:after], ends[place:after] = [*new_words, last], [*new_ends, ends[after - 1]]
    return words, ends


def _inner_ends(run: str) -> list[int]:
    """Where a stop has no space after it, and the tokeniser sees no address or number."""
    stops = [stop.end() for stop in _STOP_THEN_WORD.finditer(run)]
    return sorted(set(stops).intersection(piece_ends(run, split_hyphens=True))) if stops else []


def parts(word: str) -> Parts:
    return _PARTS_OF[word]


def _parts(word: str) -> Parts:
    if len(word) > LONGEST_WORD:
        word = word[: LONGEST_WORD // 2] + word[-LONGEST_WORD // 2 :]
    if word.isalnum():
        return Parts("", word, "")
    if word[:-1].isalnum() and word[-1] in ".,!?:;)":
        return Parts("", word[:-1], word[-1])
    if not (word.isascii() and word.isprintable()):
        word = word.translate(_PLAIN)
        if not (word.isascii() and word.isprintable()):
            word = "".join(c for c in word if unicodedata.category(c) not in ("Cc", "Cf", "Mn"))
    if not word[-1:].isalpha():
        word = _CITED.sub("", word.replace("''", '"'))
    match = _PARTS.fullmatch(word)
    assert match
    opening, core, closing = match.groups("")
    return Parts(opening, core, _EMPHASIS.sub("", closing)) if core else Parts("", "", opening)


_PARTS_OF = Memo(_parts)


def lexicon_key(core: str) -> str:
    return core.lower() if core.isalpha() else core.lower().translate(_ZEROS)


def features(word: str) -> tuple[str, list[str]]:
    """The word's key in the lexicon, and the names of its features."""
    if word == EDGE:
        return "", ["edge"]
    if word.isalpha() and len(word) <= LONGEST_WORD and (case := _case(word)) != "mixed":
        key = word.lower()
        return key, _word_features(key, case, len(word))
    opening, core, closing = parts(word)
    key, case = lexicon_key(core), _case(core)
    names = _word_features(key, case, len(core))
    if not (core.isalpha() and case != "mixed"):
        address = _ADDRESS.search(core)
        shape = _LETTER_REPEAT.sub("", core.translate(_SHAPES).translate(_ZEROS))
        names.append(f"shape {address.lastgroup if address else shape[:10]}")
    if opening:
        names.append(f"opening {_marks(opening)[:2]}")
    if closing:
        marks = _marks(closing)
        names += f"closing {marks[-4:]} {bool(core)}", f"first mark {marks[0]}", f"last mark {marks[-1]}"
        if closing[0] == "." and closing[:2] != "..":
            names.append(f"abbreviation {abbreviation_kind(core)} {case}")
    if word[-1] == GLUED:
        names.append("glued")
    return key, names


def _word_features(key: str, case: str, length: int) -> list[str]:
    return ["word " + key, "suffix " + key[-3:], f"case {case} {length if length < 6 else 6}"]


def _case(core: str) -> str:
    if core.islower():
        return "lower"
    if core.isupper():
        return "upper"
    if core[:1].isupper() and core[1:].islower():
        return "title"
    return "number" if core[:1].isdigit() else "mixed"


def _marks(punctuation: str) -> str:
    """At most two of a mark in a row, one sign for an ellipsis, and one for every picture."""
    if len(punctuation) == 1 and punctuation.isascii():
        return punctuation
    short = _LONG_REPEAT.sub(r"\1\1", punctuation).replace("..", "…")
    return short if short.isascii() else "".join(c if c < "\u2600" else "☺" for c in short)
