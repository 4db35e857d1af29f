"""Finding the sentences of a text, or of a stream of lines, in constant memory."""

import re
import warnings
from collections.abc import Iterable, Iterator

from span_parser.errors import MAX_WORDS, SpanParserWarning
from span_parser.text.abbreviations import SENTENCE_OPENERS, is_abbreviation, leads_on
from span_parser.text.tokens import LIST_NUMBER, Sentence, check_convention, tokenise

_LINE_END = r"(?:\r\n?+|[\n\x85\u2028])"
_INDENT = r"[^\S\r\n\x85\u2028\u2029\f]*+"
_MARKER = r"(?:[-*+]|\d{1,2}[.)])[ \t]"
_POSSIBLE_END = re.compile(
    rf"""
      (?P<stop>[.?!…](?<![.?!…].)[.?!…]*+|(?:—|--)(?=["”]))
        (?P<closers>(?:["'”’»)\]}}*_]|\[\d{{1,3}}\]|[ ](?:''|[”)\]])){{0,12}}+)
        [\u200b-\u200f\ufeff]{{0,4}}(?!\S)
    | [。！？]++[」』”’）]*+ | [\u2029\f]
    | {_LINE_END}{_INDENT}(?:{_LINE_END}|(?=[•◦▪‣])|(?P<item>(?={_MARKER})))
    """,
    re.VERBOSE,
)
_ITEM = re.compile(rf"\s*+{_MARKER}")
_LAST_WORD = re.compile(r"(?:[^\W_]|(?<=\w)[.'’](?=\w))+")
_NEXT_WORD = re.compile(r"""\s*+(?P<openers>["'“‘«`(\[*_]{0,4})(?P<word>\w{1,40}|\S)""")
_LONE_QUOTE = re.compile(r' "(?!\S)')
_EMOTICON = re.compile(r" (?:[:;]-?[()DP]|[\u2600-\u27bf\ufe0f\u200d\U0001f1e6-\U0001faff]{1,20})(?!\S)")
_SPEAKER = re.compile(
    r"\s(?:[A-Z][\w.]{0,20}\s){1,3}(?:said|says|asked|asks|called|cried|shouted|replied)\b(?![,:]? ?[\"“])"
)
_LONGEST_WORD = 40
_LONGEST_QUOTATION = 2_000


def split_sentences(text: str | Iterable[str | None], convention: str = "revised") -> Iterator[Sentence]:
    """The sentences of a text, or of lines given without their endings, which count one character each.

    A sentence may run over many lines, but never over a blank one. `None` among the lines means that the
    input is idle: a sentence that the last line seems to end is yielded without waiting for the next.
    """
    check_convention(convention)
    pending = _Pending(convention)
    for line in [text] if isinstance(text, str) else text:
        if line is not None:
            pending.add(line)
        yield from pending.finished(wait=line is not None)
        if pending.words > MAX_WORDS:
            yield from pending.cut_if_endless()
    yield from pending.finished(wait=False)
    yield from pending.cut(len(pending.text))


class _Pending:
    """The text that has been read but is in no sentence yet."""

    def __init__(self, convention: str) -> None:
        self.convention = convention
        self.text = ""
        self.origin = 0  # where `text` starts in the whole input
        self.start = 0  # where the next sentence starts in `text`
        self.searched = 0  # no sentence ends before here
        self.words = 0  # at least as many as are waiting

    def add(self, line: str) -> None:
        self.text = f"{self.text[self.start :]}{line}\n"
        self.origin += self.start
        self.searched -= self.start
        self.start = 0
        self.words += line.count(" ") + 1

    def finished(self, wait: bool) -> Iterator[Sentence]:
        """The sentences that have ended. With `wait`, not one whose end depends on words still to come."""
        text = self.text
        for match in _POSSIBLE_END.finditer(text, self.searched):
            end = match.end()
            if match["stop"]:
                end = self._past_trailing_marks(end)
                following = _NEXT_WORD.match(text, end)
                if following is None and wait and text.count("\n", end) < 2:
                    self.searched = match.start()
                    return
                if not self._is_full_stop(match, following):
                    continue
            elif match["item"] is not None and not self._is_in_a_list(match.start()):
                continue
            yield from self.cut(end)
        # The last line's ending may turn out to be half of a blank line.
        self.searched = max(self.start, len(text) - 1)

    def cut(self, end: int) -> Iterator[Sentence]:
        if end <= self.start:
            return
        sentence = tokenise(self.text[self.start : end], self.convention, start=self.origin + self.start)
        self.start = end
        if len(sentence.tokens) > MAX_WORDS and "\n" in sentence.text:
            yield from self._line_by_line(sentence)
        elif sentence.tokens:
            yield sentence

    def cut_if_endless(self) -> Iterator[Sentence]:
        self.words = len(self.text[self.start :].split())
        if self.words > MAX_WORDS:
            yield from self.cut(len(self.text))
            self.searched, self.words = self.start, 0

    def _line_by_line(self, sentence: Sentence) -> Iterator[Sentence]:
        warnings.warn(
            f"no sentence ends within {MAX_WORDS:,} words, so each line there is taken as one. "
            "If all the input has a sentence a line, pass --input lines.",
            SpanParserWarning,
            stacklevel=2,
        )
        start = sentence.offsets[0][0]
        for line in sentence.text.split("\n"):
            if line.strip():
                yield tokenise(line, self.convention, start=start)
            start += len(line) + 1

    def _past_trailing_marks(self, end: int) -> int:
        quote = _LONE_QUOTE.match(self.text, end)
        if quote and self.text.count('"', max(self.start, end - _LONGEST_QUOTATION), end) % 2:
            return quote.end()
        return emoticon.end() if (emoticon := _EMOTICON.match(self.text, end)) else end

    def _is_in_a_list(self, line_end: int) -> bool:
        return self.text[line_end - 1 : line_end] == ":" or bool(_ITEM.match(self.text, self.start))

    def _is_full_stop(self, match: re.Match[str], following: re.Match[str] | None) -> bool:
        text, position, stop = self.text, match.start(), match["stop"]
        before = text[max(self.start, position - _LONGEST_WORD) : position]
        backwards = _LAST_WORD.match(before[::-1])
        word = backwards.group()[::-1] if backwards else ""
        if stop == "." and not match["closers"]:
            starts_the_sentence = len(before) < _LONGEST_WORD and before.lstrip() == word
            if leads_on(word) or (starts_the_sentence and LIST_NUMBER.fullmatch(word)):
                return False
        if following is None:
            return True
        next_word = following["word"]
        if next_word in ".,;:?!…" and not following["openers"]:
            return False
        if stop in ("…", "—", "--") or stop.startswith("..") or before.endswith(". "):
            return next_word[0].isupper() and next_word != "I"
        if stop == "." and is_abbreviation(word, next_word):
            is_initial = len(next_word) == 1 and text.startswith(".", following.end())
            return next_word in SENTENCE_OPENERS and not is_initial
        if match["closers"]:
            goes_on = (next_word[0].islower() or next_word in "-–—") and not following["openers"]
            return not (goes_on or (stop != "." and _SPEAKER.match(text, match.end())))
        return stop == "." or not (next_word[0].islower() and word.istitle())
