"""Noticing text that is not in the model's language."""

import re
import warnings
from collections.abc import Iterable, Sequence
from itertools import chain, groupby, islice
from operator import itemgetter

from span_parser.errors import SpanParserWarning
from span_parser.text.languages import language_of
from span_parser.text.languages.identify import NAME_FROM_LANGUAGE, guess_language
from span_parser.text.strings import word_set

SAMPLE_TOKENS = 500
_ACCENTED = re.compile("[à-öø-\u024f\u0300-\u036f\u1e00-\u1eff]")
_TOKENS_THAT_TELL = 50
# Frequent words that are seldom anything else: "a", "in", "no", "was" and "die" are in neither list.
_ENGLISH = word_set(
    """the and of to is are were be been that this these it you he she we they his her their our your my with
    for from at by not but or have has had would could should can what which who when where how there if about
    did does n't n’t 's ’s very all some out up just"""
)
_OTHER_LANGUAGES = word_set(
    """le la les un une des du de et est sont dans sur pas que qui je il elle nous vous ils ce cette au aux
    avec mais très ne se mon ses el los las una del y es en por para con su lo como pero muy más está yo der
    das und ist nicht ein eine ich sie mit auf für von zu den dem sich auch wir im sind di che è non gli della
    sono nel sul questo um uma não os da em na com ao são het een van niet op zijn ik dat och att är det som
    på og er ikke til jeg jag yang dan ini itu dengan untuk tidak dari saya ke nie się jest że jak jsem bir ve
    bu için çok ja ei että az egy és și este în của và là không"""
)
_IN_NAMES = frozenset(("van", "von", "der", "den", "de", "del", "della", "di", "da", "du", "la"))


class LanguageCheck:
    """Warns once, if some file's language is not the model's."""

    def __init__(self, model_language: str | None) -> None:
        self._language = (model_language or "").partition("-")[0]
        self._may_warn = self._language in NAME_FROM_LANGUAGE

    def check(self, sentences: Iterable[tuple[str, Sequence[str]]]) -> None:
        """Judge each file by its first tokens among these."""
        if not self._may_warn:
            return
        for name, own in groupby(sentences, itemgetter(0)):
            if self._is_foreign(list(islice(chain.from_iterable(each for _, each in own), SAMPLE_TOKENS))):
                self._may_warn = False
                language = NAME_FROM_LANGUAGE[self._language]
                warnings.warn(
                    f"{name}: this does not look {language}, and the model is for {language}, so its trees "
                    "will be wrong. Choose another with --model: `span-parser models` lists them.",
                    SpanParserWarning,
                    stacklevel=3,
                )
                return

    def _is_foreign(self, tokens: list[str]) -> bool:
        if self._language == "en":
            return looks_foreign(tokens)
        return len(tokens) >= _TOKENS_THAT_TELL and guess_language([(tokens, ())]) not in ("", self._language)


def is_other_than_english(model_language: str | None) -> bool:
    """A model that names no language gets the benefit of the doubt."""
    return (model_language or "en").partition("-")[0] != "en"


def looks_foreign(tokens: Iterable[str]) -> bool:
    """Whether the text shows signs of another language. A list of names or titles shows none of either."""
    words = [token for token in islice(tokens, SAMPLE_TOKENS) if any(map(str.isalpha, token))]
    letters = [letter for word in words for letter in word[:100] if letter.isalpha()]
    other_script = sum("\u0370" <= letter < "\u1e00" or letter > "\u1fff" for letter in letters)
    if other_script >= 2 and 2 * other_script > len(letters):
        return True
    english = sum(word.lower() in _ENGLISH for word in words)
    # A capital marks a name, as in Los Angeles, unless it only starts the text.
    common = [word.lower() for place, word in enumerate(words) if word.islower() or not place]
    signs = [word for word in common if word in _OTHER_LANGUAGES or _ACCENTED.search(word)]
    if any(word.rstrip(".") == "al" for word in common):  # as in a list of references
        signs = [word for word in signs if word != "et"]
    if not english and _are_mostly_unknown(common, signs):
        return True
    if _IN_NAMES.issuperset(signs):
        return False
    if len(set(signs)) >= 2 and len(signs) > max(3 * english, len(words) / 8):
        return True
    return len(common) >= 100 and english < len(common) / 100 and len(signs) > len(common) / 50


def _are_mostly_unknown(words: Sequence[str], signs: Sequence[str]) -> bool:
    """For a text too short to show many signs: one is enough among words that English does not have."""
    if len(words) < 2 or not (signs or len(words) > 3):
        return False
    rank = language_of("revised").word_rank
    assert rank is not None
    unknown = [word for word in words if word not in signs and word.isalpha() and rank(word) is None]
    least = 2 if _OTHER_LANGUAGES.isdisjoint(signs) else 1  # English has accents too
    return len(unknown) >= least and len(unknown) + len(signs) > 0.6 * len(words)
