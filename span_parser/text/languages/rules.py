"""Tokens and sentence ends by rule. A language gives its abbreviations, and says where its words part."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from itertools import accumulate

from span_parser.text.languages.characters import character_shape, visible_characters
from span_parser.text.languages.language import Language, Offsets
from span_parser.text.languages.memo import Memo
from span_parser.text.languages.patterns import URL_OR_EMAIL
from span_parser.text.languages.stops import LIST_NUMBER, LONGEST_GUESSED, StopRules
from span_parser.text.strings import word_set

_RUN = re.compile(r"\S+")
_CLOSERS = frozenset("\"'”“’»«›)]}") | {"''"}
_ELISION = re.compile(r"\A\w{1,2}['’]")
_NUMBERING = re.compile(r"\d.*|[A-Z]|[IVX]{2,5}")
_DOTTED = re.compile(r"[^\W\d_]{1,2}(?:\.-?[^\W\d_]{1,3}){1,5}")

# Every repeat that can fail is bounded or possessive, so the time is linear in the run's length.
_ADDRESSES = rf"""
      {URL_OR_EMAIL}
    | (?<!\w)(?:@\w++|\#[^\W\d]\w*+)
    | (?<![\w)])[:;]-?[()DP](?![\w(])
    | [A-Z]{{1,2}}\$ | [A-Z](?:\+\+|\#)(?!\w)
"""
_INSIDE_A_WORD = r"""
      (?<=\d)[.,:/](?=\d) | (?<=[A-Z])&(?=[A-Z]) | ·
    | (?<!\w\w)\.-?(?=\w(?!\w\w)|\w{3}\.) | (?<!\w\w\w)\.(?=\w\w?(?!\w))    # J.-P, M.Hum., EE.UU
    | \.(?=[a-z]{2})                                                # a domain or a file's name
"""
SIGNED_NUMBER = r"(?<![\w)%-])[-+]\d++(?>(?:[.,]\d++)*)"
_MARKS = r"\.{2,}+ | [?!]++ | -++ | \x01++ | `` | '' | (?P<mark>[*=_~#<>|+^$/])(?>(?P=mark)*) | ."


class KnownAbbreviations:
    """A language's own, without their last stops. One given in lower case counts with a capital too.

    `titles` end no sentence, `closers` end one before any capital, and `others` only before an opener.
    """

    def __init__(self, *, titles: str, before_numbers: str = "", closers: str = "", others: str = "") -> None:
        self._closers = word_set(closers)
        self._titles, self._before_numbers, self._others = (
            word_set(words) | {word.capitalize() for word in words.split() if word.islower()}
            for words in (titles, before_numbers, others)
        )

    def leads_on(self, word: str) -> bool:
        return word in self._titles

    def is_abbreviation(self, word: str, following: str) -> bool:
        word = _ELISION.sub("", unicodedata.normalize("NFC", word))
        if word in self._titles or word in self._others or _DOTTED.fullmatch(word):
            return True
        if word in self._closers:
            return not following[:1].isupper()
        if word in self._before_numbers and _NUMBERING.fullmatch(following):
            return True
        is_initial = len(word) == 1 and (word.isupper() or (len(following) == 1 and following.isalpha()))
        return word.isalpha() and (is_initial or following in (",", ";", ":"))


class Tokeniser:
    """Splits off punctuation, and keeps numbers, addresses and abbreviations whole.

    `joiners` are the marks that may stand inside a word, `whole` is a verbose pattern for tokens that
    are taken first, and `cuts` gives the places in a word at which a new token starts.
    """

    def __init__(
        self,
        abbreviations: KnownAbbreviations,
        joiners: str,
        whole: str = "(?!)",
        cuts: Callable[[str], Iterable[int]] = lambda word: (),
    ) -> None:
        self.abbreviations, self._cuts = abbreviations, cuts
        word = rf"\w++(?>(?:(?:[{re.escape(joiners)}]|{_INSIDE_A_WORD})\w++)*)"
        self._piece = re.compile(f"{_ADDRESSES} | {whole} | (?P<word>{word}) | {_MARKS}", re.X | re.S)
        self._ends_from_run = Memo(self._piece_ends)

    def token_offsets(self, text: str) -> list[Offsets]:
        pieces = []
        for run in _RUN.finditer(text):
            left = origin = run.start()
            for end in self._ends_from_run[run.group()]:
                pieces.append((left, origin + end))
                left = origin + end
        return self._with_stops_rejoined(text, pieces)

    def _piece_ends(self, run: str) -> list[int]:
        characters = visible_characters(run)
        ends: list[int] = []
        for piece in self._piece.finditer("".join(map(_spelling, characters))):
            if word := piece["word"]:
                ends += [piece.start() + cut for cut in self._cuts(word)]
            ends.append(piece.end())
        positions = [0, *accumulate(map(len, characters))]
        return [positions[end] for end in ends]

    def _with_stops_rejoined(self, text: str, pieces: list[Offsets]) -> list[Offsets]:
        last = len(pieces) - 1
        while last > 0 and text[slice(*pieces[last])] in _CLOSERS:
            last -= 1
        joined: list[Offsets] = []
        for index, (left, right) in enumerate(pieces):
            if text[left:right] == "." and joined and joined[-1][1] == left:
                word = text[joined[-1][0] : left]
                if index >= last:
                    # The last stop is the sentence's own, but `S.A.` is not cut in two.
                    belongs = bool(_DOTTED.fullmatch(word))
                else:
                    following = text[slice(*pieces[index + 1])]
                    numbers_an_item = index == 1 and bool(LIST_NUMBER.fullmatch(word))
                    is_guessed = word.isalnum() and len(word) <= LONGEST_GUESSED and following[0].islower()
                    belongs = (
                        numbers_an_item or is_guessed or self.abbreviations.is_abbreviation(word, following)
                    )
                if belongs:
                    left = joined.pop()[0]
            joined.append((left, right))
        return joined


def language_by_rule(tokeniser: Tokeniser, openers: str = "", dangling: str = "") -> Language:
    abbreviations, capitalised = tokeniser.abbreviations, word_set(openers)
    stops = StopRules(abbreviations.leads_on, abbreviations.is_abbreviation, capitalised, needs_capital=True)
    return Language(tokeniser.token_offsets, stops.end_odds, capitalised, word_set(dangling))


def _spelling(character: str) -> str:
    """One character for one that a reader sees: a letter as it is, and anything else as its shape."""
    shape = character_shape(character)
    if shape in "qQ":
        return next(filter(str.isalnum, unicodedata.normalize("NFC", character)), shape)
    return character if character in ("°", "·") else shape
