"""Cutting a run of characters with no space in it into tokens, whatever stands around it.

The patterns read the run's shape, which is ASCII with one character for each that a reader sees. Every
repeat that can fail is bounded or possessive, so the time is linear in the run's length.
"""

import re
from functools import lru_cache
from itertools import accumulate, pairwise

from span_parser.text.languages.characters import character_shape, visible_characters
from span_parser.text.languages.patterns import URL_OR_EMAIL
from span_parser.text.strings import word_set

# The revised Penn guidelines leave a hyphen in place after these prefixes, and before these suffixes.
_KEPT_AFTER = word_set("""
    a agro ante anti arch be bi bio co counter cross cyber de e eco ex extra inter intra macro mega micro mid
    mini multi neo non over pan para peri post pre pro proto pseudo quasi re semi sub super tri u ultra un uni
    vice x t afro anglo indo mm uh
""")
_KEPT_BEFORE = word_set("esque ette fest fold gate itis less most rama wise")

# Words that the treebanks write as two, and the length of the first.
FUSED_WORDS = {"cannot": 3, "gonna": 3, "wanna": 3, "gotta": 3, "lemme": 3, "gimme": 3, "outta": 3}
FUSED_WORDS |= {"'tis": 2, "'twas": 2, "y'all": 2, "im": 1, "ive": 1, "youre": 3, "theyre": 4, "thats": 4}
FUSED_WORDS |= {"cant": 2, "wont": 2, "aint": 2, "hes": 2, "shes": 3, "whats": 4, "theres": 5, "heres": 4}
FUSED_WORDS |= {"youll": 3, "youve": 3, "theyll": 4, "theyve": 4, "itll": 2, "hadnt": 3}
FUSED_WORDS |= {
    verb + "nt": len(verb)
    for verb in ("do", "does", "did", "is", "are", "was", "were", "has", "have", "could", "would", "should")
}

_PIECE = re.compile(
    URL_OR_EMAIL
    + r"""
    | (?:[\w-]{1,63}+\.){1,4}(?:com|org|net|edu|gov|io|Com)\b               # a bare domain
        (?:\.[a-z]{2}\b)?(?:/(?>(?:[\w/=#%&~+-]|[.?](?=\w))*))?
    | (?:\w[\w#~-]{0,63}+)?\.(?i:docx?|xlsx?|pptx?|pdf|txt|html?|jpe?g|gif|png|zip)\b  # a file's name
    | </?[A-Za-z]\w{0,20}/?> | &\#?\w{2,8};                                 # markup
    | (?<![\w)])(?:[:;=]-?[()DPp]|<3|\^_\^)(?![\w(]) | (?<=[A-Za-z])[:;]-\) # an emoticon
    | (?<!\w)(?:@\w++|\#[A-Za-z]\w*+)                                       # a handle or hashtag
    | (?<!\w)(?:[A-Z]{1,2}\$|[A-Z](?:\+\+|\#)(?!\w))                        # US$, C++
    | (?:\+?\d{1,3}-)?(?:\(\d{3}\)|\d{3}[-/])?\d{3}-\d{4}(?![\w-])          # a telephone number
    | \+?\d{1,3}\(\d{1,4}\)\d{4,8} | \d{5}-\d{4}(?![\w-])                    # another, or a ZIP code
    | [A-Z][A-Za-z]?\d\+(?!\w) | [=*_~-]{4,}+                               # an ion, or a ruled line
    | \d{1,4}+(?>(?:-\d{1,4}+){2,5})(?:T[\d:]{5,8}Z?)?(?!\w)                # a date
    | \d{1,4}+(?>(?:/\d{1,4}+){1,2})(?![\w/]) | (?i:[bw]/[co]|w/out|n/a|c/o|w/(?!\w))(?!\w)
    | (?<![\w.])'(?i:s|re|ve|ll|d|m|em|til|cause|bout|n'|n|\d\ds?)(?![\w'])  # a word that lost its start
    | (?<=\w\.)'[sS](?!\w)                                                  # the 's of U.S.'s
    | (?P<word>
        (?:(?<![\w.)\]%'"!?+-])(?:[-+]?\.|[-+])(?=\d)|(?<!\w)'(?=(?i:tis|twas)\b))?
        \w++
        (?>(?:(?: [-/'] | (?<=\d)[.,:](?=\d) | (?<=[A-Z])&(?=[A-Z]) | \*{1,3}(?=[a-z])
             | (?<!\w\w)\. | (?<=\.[A-Za-z])\.-
             | (?<=[a-z]{2})\.(?!                  # not where a sentence or a note runs on from the stop
                 [A-Z][a-z] | (?:[AIi]|the|but|and|we|he|she|they|you|lol)\b(?!\.\w)
                 | (?<=[A-Za-z]{3}\.)\d{1,3}(?!\w|\.\d))
             | (?<![a-z]{2})\.(?![A-Z][a-z]++\b(?<!\.Net)|(?<!Ph\.)I\b)
           )\w++)*)
      )
    | \.{2,}+ | [?!]++(?:\.(?!\.))? | -++ | \x01++ | `` | '' | (?P<mark>[*=_~#<>|+^$/])(?>(?P=mark)*)
    | .
    """,
    re.VERBOSE | re.ASCII | re.DOTALL,
)
_CLITIC = re.compile(r"(?i)(?<=\w)(?:n't|'(?:s|re|ve|ll|d|m))(?=(?:'(?:ve|ll|d)){0,2}$)")
_TYPED_APOSTROPHE = re.compile(r"(?<=[\w.])`(?=\w)")
_JOINT = re.compile(r"[-/]")
_AMOUNT_AND_UNIT = re.compile(
    r"[\d.,:]++(?=(?i:[ap]\.?m|k[gm]|[cm]m|m[gl]|lbs?|oz|ft|mph|[kmgt]b|k|bn|mins?|hrs?|days)$)"
)
_LONGEST_CACHED = 40


def piece_ends(run: str, split_hyphens: bool) -> tuple[int, ...]:
    """Where each token of `run` ends. A full stop after a word is always a token of its own here."""
    return (_cached_ends if len(run) <= _LONGEST_CACHED else _ends)(run, split_hyphens)


def _ends(run: str, split_hyphens: bool) -> tuple[int, ...]:
    if len(run) == 1 or (run.isdigit() and run.isascii()):
        return (len(run),)
    if (
        run[-1] in ".,!?:;)"
        and (word := run[:-1]).isalpha()
        and word.isascii()
        and word.lower() not in FUSED_WORDS
    ):
        return len(word), len(run)  # most runs that come here, and far quicker than the pattern
    if run.isascii() and run.isprintable():
        return tuple(_shape_ends(_TYPED_APOSTROPHE.sub("'", run) if "`" in run else run, split_hyphens))
    characters = visible_characters(run)
    positions = [0, *accumulate(map(len, characters))]
    return tuple(
        positions[end] for end in _shape_ends("".join(map(character_shape, characters)), split_hyphens)
    )


_cached_ends = lru_cache(maxsize=20_000)(_ends)


def _shape_ends(shape: str, split_hyphens: bool) -> list[int]:
    ends: list[int] = []
    for piece in _PIECE.finditer(shape):
        if word := piece["word"]:
            ends += [piece.start() + cut for cut in _cuts(word, split_hyphens)]
        ends.append(piece.end())
    return ends


def _cuts(word: str, split_hyphens: bool) -> list[int]:
    """The places inside a word at which a new token starts."""
    if word.lower() in FUSED_WORDS and word not in ("IM", "IVE", "HES"):
        return [FUSED_WORDS[word.lower()]]
    if word.isalpha():
        return []
    cuts = [clitic.start() for clitic in _CLITIC.finditer(word)]
    if not split_hyphens:
        return cuts
    stem = word[: cuts[0]] if cuts else word
    if amount := _AMOUNT_AND_UNIT.match(stem):
        return [amount.end(), *cuts]
    parts = _JOINT.split(stem)
    joints, position = [], -1
    for before, after in pairwise(parts):
        position += len(before) + 1
        if before and (stem[position] == "/" or not _keeps_hyphen(before, after)):
            joints += [position, position + 1]
    return joints + cuts


def _keeps_hyphen(before: str, after: str) -> bool:
    is_code = before.isalpha() and before.isupper() and after[:1].isdigit()
    return is_code or before.lower() in _KEPT_AFTER or after.lower() in _KEPT_BEFORE
