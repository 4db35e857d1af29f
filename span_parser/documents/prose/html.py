"""HTML: the text that a browser would show, a block at a time."""

import codecs
import re
import warnings
from collections import Counter
from html.parser import HTMLParser

from span_parser.documents.document import Document
from span_parser.documents.passages import Passage, PassageBuilder, Source
from span_parser.errors import SpanParserWarning
from span_parser.text.strings import word_set

_BLOCKS = word_set(
    """address article aside blockquote body button caption center dd details dialog dir div dl dt fieldset
    figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hgroup hr html legend li main menu nav ol
    optgroup option p pre section select summary table tbody td textarea tfoot th thead title tr ul
    """
)
_UNSPOKEN = word_set(
    """annotation audio canvas datalist iframe noembed noframes noscript object pre rp rt script style svg
    template video xml xmp"""
)
_VOID = word_set("area base br col embed hr img input link meta param source track wbr")
# End tags that may be left out: for each, the start tags that imply it.
_ENDED_BY = {
    "p": _BLOCKS - {"button", "select", "textarea"},
    "li": {"li"},
    "dt": {"dt", "dd"},
    "dd": {"dt", "dd"},
    "td": {"td", "th", "tr", "tbody", "tfoot"},
    "th": {"td", "th", "tr", "tbody", "tfoot"},
    "tr": {"tr", "tbody", "tfoot"},
    "option": {"option", "optgroup"},
    "rt": {"rt", "rp"},
    "rp": {"rt", "rp"},
}
_HIDING_STYLE = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden|mso-list\s*:\s*ignore", re.IGNORECASE)
# The classes and roles of links to and from footnotes, and of the links beside headings.
_NOTE_OR_ANCHOR = word_set(
    """doc-backlink doc-noteref fn-backref footnote-back footnote-backref footnote-ref footnote-reference
    headerlink mw-cite-backlink mw-editsection"""
)
_CHARSET = re.compile(rb"<(?:meta[^<>]{0,200}charset|\?xml[^<>]{0,60}encoding)\s*=\s*[\"']?([\w.:-]+)", re.I)
_UNFINISHED_MARKUP = re.compile(r"<[a-zA-Z/!?]")


def read_html(document: Document) -> list[Passage]:
    return passages_from_html(document.text(_declared_encoding(document)), document.source(1))


def passages_from_html(html: str, start: Source) -> list[Passage]:
    """`start` is the place of the first line."""
    extractor = _Extractor(start)
    extractor.feed(html + "\n")
    extractor.finish()
    return extractor.passages


def _declared_encoding(document: Document) -> str | None:
    """Valid UTF-8 is taken as such: editors save pages anew without changing the declaration."""
    if not (declared := _CHARSET.search(document.head[:4096])):
        return None
    try:
        codecs.getincrementaldecoder("utf-8")().decode(document.content)
        # This one uses only ASCII's bytes.
        return "iso-2022-jp" if declared[1].lower() == b"iso-2022-jp" else None
    except UnicodeDecodeError:
        pass
    try:
        name = codecs.lookup(declared[1].decode()).name
        b"\n".decode(name, "replace")
    except (LookupError, ValueError):
        return None
    # Browsers read Latin-1 as Windows-1252. A page whose declaration we could read is in no wide encoding.
    return "cp1252" if name in ("ascii", "iso8859-1") else None if name.startswith("utf") else name


class _Extractor(HTMLParser):
    def __init__(self, start: Source) -> None:
        super().__init__()
        self.passages: list[Passage] = []
        self._start = start
        self._builder = PassageBuilder()
        self._open: list[str] = []
        self._open_counts: Counter[str] = Counter()
        self._hidden_from: tuple[int, Source] | None = None  # the outermost open element that shows no words

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        while self._open and tag in _ENDED_BY.get(self._open[-1], ()):
            self._close_innermost()
        if self._hidden_from is None:
            if tag in _BLOCKS:
                self.passages += self._builder.finish()
            elif tag == "br":
                self._builder.line_break()
            elif tag in ("img", "input"):
                self._builder.space()
        if tag not in _VOID:
            if self._hidden_from is None and _shows_no_words(tag, dict(attrs)):
                self._hidden_from = len(self._open), self._here()
            self._open.append(tag)
            self._open_counts[tag] += 1

    def handle_endtag(self, tag: str) -> None:
        while self._open_counts[tag] and self._close_innermost() != tag:
            pass
        if tag in _BLOCKS and self._hidden_from is None:
            self.passages += self._builder.finish()

    def handle_data(self, data: str) -> None:
        if self._hidden_from is not None:
            return
        for lines_on, line in enumerate(data.replace("\xad", "").split("\n")):
            if lines_on:
                self._builder.space()
            if line:
                self._builder.add(line, self._here(lines_on))

    def parse_marked_section(self, i: int, report: int = 1) -> int:
        """Browsers take `<![if …]>` for a comment. The base class raises at an unknown keyword."""
        return self.parse_bogus_comment(i)

    def finish(self) -> None:
        # `close` would show an unfinished tag as text, and take quadratic time over many of them.
        if self._hidden_from is not None:
            depth, source = self._hidden_from
            if self._open[depth] in _UNSPOKEN:
                self._warn_of_rest(source, f"<{self._open[depth]}>")
        elif _UNFINISHED_MARKUP.match(self.rawdata):
            self._warn_of_rest(self._here(), "tag or comment")
        else:
            self.close()
        self.passages += self._builder.finish()

    def _close_innermost(self) -> str:
        tag = self._open.pop()
        self._open_counts[tag] -= 1
        if self._hidden_from is None:
            if tag in _BLOCKS:
                self.passages += self._builder.finish()
        elif self._hidden_from[0] == len(self._open):
            self._hidden_from = None
        return tag

    def _here(self, lines_on: int = 0) -> Source:
        return self._start.lines_on(self.getpos()[0] - 1 + lines_on)

    def _warn_of_rest(self, source: Source, what: str) -> None:
        message = f"{source}: this {what} is never closed, so what follows it is not read. Close it."
        warnings.warn(message, SpanParserWarning, stacklevel=2)


def _shows_no_words(tag: str, attributes: dict[str, str | None]) -> bool:
    if tag in _UNSPOKEN:
        return True
    if tag in ("html", "body"):  # hidden only until a script has run
        return False
    classes = f"{attributes.get('class') or ''} {attributes.get('role') or ''}".split()
    return (
        "hidden" in attributes
        or bool(_HIDING_STYLE.search(attributes.get("style") or ""))
        or not _NOTE_OR_ANCHOR.isdisjoint(classes)
        or (tag == "sup" and "reference" in classes)
    )
