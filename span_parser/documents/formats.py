"""The formats, and which of them a document is in."""

import re
import warnings
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from span_parser.documents.document import Document
from span_parser.documents.passages import Failure, Passage
from span_parser.errors import InputError, SpanParserWarning
from span_parser.text import signatures
from span_parser.text.decode import preview


class Format(NamedTuple):
    reader: str
    """The module and function, which are imported on first use."""
    suffixes: str = ""
    is_table: bool = False
    streams: bool = True


FORMATS = {
    "text": Format("prose.plain:read_paragraphs"),
    "paragraphs": Format("prose.plain:read_lines"),
    "markdown": Format("prose.markdown:read_markdown", ".md .markdown .mdown .mkd .rmd .qmd", streams=False),
    "html": Format("prose.html:read_html", ".html .htm .xhtml", streams=False),
    "subtitles": Format("prose.subtitles:read_subtitles", ".srt .vtt .sbv .ass .ssa"),
    "word": Format("prose.word:read_word", ".docx .docm .dotx", streams=False),
    "pdf": Format("prose.pdf:read_pdf", ".pdf", streams=False),
    "csv": Format("tables.delimited:read_delimited", ".csv .tsv .tab .psv", is_table=True),
    "jsonl": Format("tables.json_lines:read_json_lines", ".jsonl .ndjson .json", is_table=True),
    "excel": Format("tables.excel:read_excel", ".xlsx .xlsm .xltx", is_table=True),
    "parquet": Format("tables.parquet:read_parquet", ".parquet", is_table=True),
}
_FORMAT_FROM_SUFFIX = {suffix: name for name, format in FORMATS.items() for suffix in format.suffixes.split()}
_COMPRESSED = (".gz", ".bz2", ".xz")
_TREEBANK_SUFFIXES = (".mrg", ".ptb", ".psd", ".tree", ".trees", ".penn")
# After any comments: a label with a bracket under it, and at last a tag and its word.
_TREEBANK = re.compile(
    r"(?>(?:\s*+(?:\*x\*|[#%;]).*+)*)\s*+(?>(?:\(\s*+[^\s()]*+\s*+(?=\())+)\([^\s()]++\s++[^\s()]++\s*+\)\s*+[()]"
)
_XML_TREEBANK = re.compile(r"\s*+<.*?<(?:alpino_ds|(?:non)?terminals|grup\.(?:nom|verb))[\s>]", re.DOTALL)
_LOOKALIKES = {
    r"(?i)\s*+(?:<\?xml[^>]*>\s*+)?<(?:!doctype html|html|head|body|div|p|h1)\b": "HTML. Pass --input html",
    r"\s*+<(?:\?xml\s|[\w:]++\s[^<>]*?xmlns[:=])": "XML. To leave out its tags, pass --input html",
    r"WEBVTT\s|\s*+\d+\s++[\d:,.]+ --> ": "subtitles. Pass --input subtitles",
    r'\s*+(?:\[\s*+)?\{\s*"[^"\n]*"\s*:': "JSON. Pass --input jsonl and --column",
    r"(?>(?:\s*+%.*+)*)\s*+\\documentclass\b": "LaTeX. Name the PDF that it makes",
    r"(?>(?:\s*+#.*+)*)\s*+1(?:-\d)?(?:\t[^\t\n]++){9}\r?\n": "CoNLL-U. Give its words, with --input tokens",
    r'"?\w*"?([,;\t])"?[^\W\d][\w ]{0,30}"?(?:\1[^\n ][^\n]*)?\r?\n[^\n]*?\1\S': "a table. Pass --column",
}


def format_from_name(path: Path) -> str | None:
    return _FORMAT_FROM_SUFFIX.get(_suffix(path))


def detect_format(document: Document, expect_table: bool = False) -> str:
    """By the content where that is certain, then by the name. Anything else is text, or else a table."""
    what, _ = signatures.identify(document.head) or (None, None)
    if what == signatures.PDF:
        return "pdf"
    if what == signatures.PARQUET:
        return "parquet"
    if what == signatures.ZIP:
        from span_parser.documents.archives import office_format

        return office_format(document)
    if what:
        return "text"  # whose reader says what the file is
    start = preview(document.head[:4096])
    if start.startswith("{\\rtf"):
        raise InputError(f"{document.name}: this is an RTF document. Save it as .docx or as plain text.")
    if named := format_from_name(document.path):
        return named
    if expect_table:
        return "jsonl" if re.match(r'\s*+(?:\[\s*+)?\{\s*+"', start) else "csv"
    _check_is_prose(document, start)
    return "text"


def passages_of(document: Document, format: str) -> Iterator[Passage | Failure]:
    module, _, function = FORMATS[format].reader.partition(":")
    passages = getattr(import_module(f"span_parser.documents.{module}"), function)(document)
    if not FORMATS[format].streams:
        passages = _noting_progress(document, list(passages))
    is_empty = True
    for passage in passages:
        is_empty = False
        yield passage
    if is_empty and format not in ("text", "paragraphs"):
        advice = " If its scripts write the page, save it from a browser." if format == "html" else ""
        warnings.warn(f"{document.name}: there is no text here.{advice}", SpanParserWarning, stacklevel=2)


def _noting_progress(document: Document, passages: list[Passage | Failure]) -> Iterator[Passage | Failure]:
    for number, passage in enumerate(passages, 1):
        document.share_read = number / len(passages)
        yield passage


def _check_is_prose(document: Document, start: str) -> None:
    name = document.name
    is_named_treebank = _suffix(document.path) in _TREEBANK_SUFFIXES and start.lstrip().startswith("(")
    if is_named_treebank or _TREEBANK.match(start) or _XML_TREEBANK.match(start):
        raise InputError(
            f"{name}: this is a treebank. To use its trees' words, pass --input trees; "
            "to take it for prose, --input text."
        )
    if advice := next((advice for pattern, advice in _LOOKALIKES.items() if re.match(pattern, start)), None):
        message = f"{name}: this is read as plain text, but looks like {advice}."
        warnings.warn(message, SpanParserWarning, stacklevel=2)


def _suffix(path: Path) -> str:
    return (path.with_suffix("") if path.suffix.lower() in _COMPRESSED else path).suffix.lower()
