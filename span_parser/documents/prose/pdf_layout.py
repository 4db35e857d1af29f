"""Paragraphs from lines that know only where they stand on their pages."""

import re
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from statistics import median_low
from typing import NamedTuple

from span_parser.documents.passages import Passage, Source
from span_parser.errors import SpanParserWarning

# Distances are in ems: multiples of the font's size.
CELL_GAP = 2.0
"""A space this wide between words parts two cells of a table."""
PARAGRAPH_GAP = 0.25
"""Beyond the document's usual distance between lines."""
INDENT = 0.8
MARGIN_SHARE = 0.12
"""Of a page's height, at its top and at its bottom, where running heads and page numbers stand."""

_BULLET = re.compile(r"[•◦▪‣●○■□·∙\uf0a7\uf0b7\uf0d8]\s*")
_ITEM = re.compile(r"(?:[-–*]|\(?(?:\d{1,2}|[a-z])[.)])\s")
_MARKER = re.compile(rf"{_BULLET.pattern}|[-–*]|\(?\w{{1,3}}[.)]|[\d.]+")
_PAGE_NUMBER = re.compile(r"\W*(?i:page )?(?:(\d{1,6})|[ivx]{1,6})(?: ?(?:/|of) ?\d+)?\W*")
_ENDED = re.compile(r"[.?!:…。][\"'”’»)\]]*$")
_LEADER = re.compile(r"(?>(?: ?\.){6,}) ?\w*$")
_BROKEN_WORD = re.compile(r"[^\W\d_][-\xad]$")
# An address that is sure to go on: it has only just begun, or its bracket is still open.
_BROKEN_ADDRESS = re.compile(r"\W?https?:(?://(?:www\.)?)?|[(<]https?://[^()<>]*[-/._=?&#]")
_MONOSPACED = re.compile(r"courier|mono(?!type)|consol|menlo|cmtt|sftt|typewriter|nimbusmon", re.IGNORECASE)
_BOLD = re.compile(r"bold|black|heavy|cmbx|sfbx|-medi", re.IGNORECASE)


class Word(NamedTuple):
    text: str
    font: str
    left: float
    right: float
    baseline: float
    size: float


class Line(NamedTuple):
    text: str
    page: int
    left: float
    right: float
    baseline: float
    size: float
    first_word_width: float
    is_bold: bool
    is_monospaced: bool
    is_cell: bool
    in_margin: bool


def in_one_row(word: Word, following: Word) -> bool:
    """PDFium starts a new line at a superscript, and again after it."""
    size = max(word.size, following.size)
    return abs(word.baseline - following.baseline) < 0.6 * size and following.left > word.right - size


def lines_from_words(words: Sequence[Word], page: int, page_height: float) -> Iterator[Line]:
    """One row of words, cut into cells at gaps that are far wider than its others."""
    gaps = [after.left - before.right for before, after in pairwise(words)]
    # A narrow justified column stretches all its spaces alike.
    is_stretched = len(gaps) > 1 and max(gaps) < min(gaps) + 0.5 and max(gaps) < 2 * CELL_GAP * words[0].size
    cuts = [
        place
        for place, gap in enumerate(gaps, 1)
        if gap > CELL_GAP * words[place].size
        and not is_stretched
        and not (place == 1 and _MARKER.fullmatch(words[0].text))
    ]
    for start, end in pairwise([0, *cuts, len(words)]):
        own = words[start:end]
        prose = [word for word in own if not _MONOSPACED.search(word.font)]
        baseline = median_low(word.baseline for word in own)
        yield Line(
            " ".join(word.text for word in own),
            page,
            own[0].left,
            own[-1].right,
            baseline,
            max(median_low(word.size for word in prose or own), 1.0),
            own[0].right - own[0].left,
            all(_BOLD.search(word.font) for word in own),
            is_monospaced=not prose,
            is_cell=bool(cuts),
            in_margin=not MARGIN_SHARE < baseline / max(page_height, 1.0) < 1 - MARGIN_SHARE,
        )


def passages_from_pages(pages: Sequence[Sequence[Line]], name: str) -> Iterator[Passage]:
    lines = _without_running_heads(pages)
    # In a typescript, the monospaced font is no sign of code.
    is_typescript = sum(len(line.text) * (1 if line.is_monospaced else -1) for line in lines) >= 0
    code_pages = []
    for paragraph in _rejoined(_paragraphs(lines)):
        if not is_typescript and all(line.is_monospaced for line in paragraph):
            code_pages += [line.page for line in paragraph]
        elif (passage := _passage(paragraph, name)).text.strip():
            yield passage
    if code_pages:
        warnings.warn(
            f"{name}: {len(code_pages):,} line(s) in a monospaced font, the first on page {code_pages[0]}, "
            "are taken for code and not read.",
            SpanParserWarning,
            stacklevel=2,
        )


def _without_running_heads(pages: Sequence[Sequence[Line]]) -> list[Line]:
    """Leaves out page numbers, and what recurs at one height on a page's edge, set apart from its text."""

    def key(line: Line) -> tuple[str, int]:
        return re.sub(r"\d+", "0", line.text), round(line.baseline / 3)

    edges = [_set_apart(page) for page in pages]
    recurrences = Counter(chain.from_iterable({key(line) for line in edge} for edge in edges))
    numbers = _page_numbers([*chain.from_iterable(edges)], len(pages))
    enough = 2 if len(pages) < 5 else 3
    lines: list[Line] = []
    for page, edge in zip(pages, edges, strict=True):
        numbered_rows = {key(line)[1] for line in edge if line in numbers}
        heads = {line for line in edge if recurrences[key(line)] >= enough or key(line)[1] in numbered_rows}
        lines += (line for line in page if line not in heads)
    return lines


def _page_numbers(lines: Sequence[Line], pages: int) -> set[Line]:
    """Those that count the pages, from 1 or in step with another page's: a year or an "I" does not."""
    found = {line: match[1] for line in lines if (match := _PAGE_NUMBER.fullmatch(line.text))}
    ahead = {line: int(number) - line.page for line, number in found.items() if number}
    counts = Counter(ahead.values())
    in_step = {line for line, lead in ahead.items() if lead == 0 or counts[lead] > 1}
    return in_step | {line for line in found if line not in ahead and pages > 1}


def _set_apart(page: Sequence[Line]) -> set[Line]:
    """The top and bottom rows, where they lie in the margin with space between them and the rest."""
    found: set[Line] = set()
    for ordered in (sorted(page, key=lambda line: line.baseline * sign) for sign in (1, -1)):
        for place, (line, inner) in enumerate(pairwise(ordered[:7]), 1):
            if not line.in_margin:
                break
            if abs(inner.baseline - line.baseline) > 1.9 * line.size:
                found.update(ordered[:place])
                break
    return found


def _paragraphs(lines: Sequence[Line]) -> list[list[Line]]:
    steps = Counter(
        round(step, 1)
        for above, below in pairwise(lines)
        if above.page == below.page and 0.8 < (step := (above.baseline - below.baseline) / below.size) < 3
        if not _ENDED.search(above.text[-6:])
    )
    leading = min(steps, key=lambda step: (-steps[step], step), default=1.5)
    paragraphs: list[list[Line]] = []
    for place, line in enumerate(lines):
        nearby = lines[max(0, place - 6) : place + 5]
        if place and _continues(paragraphs[-1], line, leading, nearby):
            paragraphs[-1].append(line)
        else:
            paragraphs.append([line])
    return paragraphs


def _continues(paragraph: list[Line], line: Line, leading: float, nearby: Sequence[Line]) -> bool:
    last = paragraph[-1]
    if _BULLET.match(line.text) or _LEADER.search(last.text[-40:]) or not _same_size(last, line):
        return False
    is_ended, goes_on = bool(_ENDED.search(last.text[-6:])), line.text[0].islower()
    step = (last.baseline - line.baseline) / line.size
    if last.is_cell or line.is_cell:
        is_just_below = 0 < step < leading + PARAGRAPH_GAP and abs(line.left - last.left) < 1
        return is_just_below and not line.is_cell and (goes_on or not is_ended)
    if last.is_bold != line.is_bold and not goes_on:
        return False
    if _ITEM.match(line.text) and (is_ended or _ITEM.match(paragraph[0].text)):
        return False
    if last.page == line.page and step > leading + PARAGRAPH_GAP:
        return goes_on and not is_ended and step < 2 * leading and not _leaves_room(last, line, nearby)
    if goes_on and not is_ended and not (last.is_monospaced or line.is_monospaced):
        return True
    is_indented = step > 0 and last.page == line.page and line.left - last.left > INDENT * line.size
    return not (_leaves_room(last, line, nearby) or (is_ended and is_indented))


def _leaves_room(last: Line, line: Line, nearby: Sequence[Line]) -> bool:
    """Whether the next line's first word would have fitted on the last line with much to spare."""
    column = [other for other in nearby if other.left < last.right and other.right > last.left]
    right = max((other.right for other in column if _same_size(other, last)), default=last.right)
    spare = right - last.right - line.first_word_width
    return spare > (line.size if _ENDED.search(last.text[-6:]) else 0.25 * (right - last.left))


def _same_size(a: Line, b: Line) -> bool:
    return abs(a.size - b.size) < 0.07 * a.size


def _rejoined(paragraphs: list[list[Line]]) -> list[list[Line]]:
    """Mends a sentence that footnotes or a caption cut at the foot of a page or column."""
    joined: list[list[Line]] = []
    for paragraph in paragraphs:
        first = paragraph[0]
        earlier = next((other for other in joined[:-9:-1] if other[-1].size > 0.93 * first.size), None)
        if (
            earlier is not None
            and earlier is not joined[-1]
            and first.text[0].islower()
            and _same_size(last := earlier[-1], first)
            and not (_ENDED.search(last.text[-6:]) or last.is_cell or first.is_cell or first.is_monospaced)
            and (last.page < first.page or last.baseline < first.baseline)
        ):
            earlier += paragraph
        else:
            joined.append(paragraph)
    return joined


def _passage(paragraph: list[Line], name: str) -> Passage:
    """Lines are joined by spaces; but after a hyphen the break stays, for the tokeniser to judge."""
    pieces: list[str] = []
    starts: list[tuple[int, Source]] = []
    length = 0
    for place, line in enumerate(paragraph):
        text = line.text
        if not place and (bullet := _BULLET.match(text)):
            text = text[bullet.end() :]
        if leader := _LEADER.search(text, max(0, len(text) - 400)):
            text = text[: leader.start()]
        if not starts or starts[-1][1].page != line.page:
            starts.append((length, Source(name, page=line.page)))
        pieces.append(text + _line_end(text))
        length += len(pieces[-1])
    return Passage("".join(pieces).rstrip(), starts[0][1], tuple(starts[1:]))


def _line_end(text: str) -> str:
    if _BROKEN_ADDRESS.fullmatch(text.rpartition(" ")[2]):
        return ""
    return "\n" if _BROKEN_WORD.search(text[-2:]) else " "
