"""Chunks as one tag a word, and the CoNLL-2000 files that hold them in columns."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from span_parser.errors import InputError
from span_parser.text.files import Paths, expand_paths, listed_paths, read_lines, source_name
from span_parser.text.output import printable
from span_parser.text.strings import split_tokens
from span_parser.trees.brackets.escape import escape_token, unescape_token
from span_parser.trees.chunks import Chunk

NO_TAG = "_"
_IOB_TAG = re.compile(r"O|[BIES]-\S+")
_SPACE = re.compile(r"\s")


class ChunkedSentence(NamedTuple):
    """Tokens, their parts of speech, and the chunks over them."""

    tokens: Sequence[str]
    tags: Sequence[str]
    chunks: Sequence[Chunk]


def iob_from_chunks(chunks: Iterable[Chunk], length: int) -> list[str]:
    """`B-NP` on the first word of an NP, `I-NP` on its others, and `O` on words in no chunk."""
    tags = ["O"] * length
    for start, end, label in chunks:
        if not 0 <= start < end <= length or set(tags[start:end]) != {"O"}:
            raise InputError(
                f"the chunk {start}:{end} is empty, overlaps another, or is not within {length} words."
            )
        tags[start:end] = [f"B-{label}"] + [f"I-{label}"] * (end - start - 1)
    return tags


def chunks_from_iob(tags: Iterable[str]) -> list[Chunk]:
    """The chunks that conlleval sees: a stray `I-` opens one, and `E-` and `S-` close one."""
    chunks: list[Chunk] = []
    open_label = None
    for place, tag in enumerate(tags):
        if not _IOB_TAG.fullmatch(tag):
            raise InputError(f"word {place + 1}: {_no_tag(tag)}")
        prefix, label = tag[0], tag[2:]
        if prefix in "IE" and label == open_label:
            chunks[-1] = Chunk(chunks[-1].start, place + 1, label)
        elif prefix != "O":
            chunks.append(Chunk(place, place + 1, label))
        open_label = label if prefix in "BI" else None
    return chunks


def may_follow(previous: str | None, tag: str) -> bool:
    """Whether `tag` may come after `previous`, which is `None` at the start of a sentence."""
    if not _IOB_TAG.fullmatch(tag):
        return False
    return tag[0] in "OB" or (tag[0] == "I" and previous in (tag, "B" + tag[1:]))


def is_valid(tags: Iterable[str]) -> bool:
    """Whether every chunk opens with `B-` and goes on with `I-` of the same label."""
    return all(may_follow(previous, tag or "") for previous, tag in pairwise([None, *tags]))


def conll_columns(sentence: ChunkedSentence) -> str:
    """A line for each word, with its newline: word, part of speech and IOB tag."""
    iob = iob_from_chunks(sentence.chunks, len(sentence.tokens))
    rows = zip(sentence.tokens, sentence.tags, iob, strict=True)
    return "".join(f"{_column(token)} {_column(tag)} {chunk}\n" for token, tag, chunk in rows)


def read_conll(paths: Paths, encoding: str | None = None) -> Iterator[ChunkedSentence]:
    """Stream sentences from columns: the word first, the IOB tag last, and any part of speech second."""
    for path in expand_paths(listed_paths(paths)):
        rows: list[list[str]] = []
        width = 0
        for number, line in enumerate(chain(read_lines(path, encoding), [""]), 1):
            row = split_tokens(line.strip())
            if row and row[0] != "-DOCSTART-":
                width = width or len(row)
                if problem := _problem(row, width):
                    raise InputError(f"{source_name(path)}:{number}: {problem}")
                rows.append(row)
            elif rows:
                yield ChunkedSentence(
                    tuple(unescape_token(row[0]) for row in rows),
                    tuple(row[1] if width > 2 else NO_TAG for row in rows),
                    chunks_from_iob(row[-1] for row in rows),
                )
                rows = []


def _problem(row: list[str], width: int) -> str | None:
    if len(row) == 1:
        return "this line has one column. Each word needs its IOB tag after it, as in: Owls NNS B-NP"
    if len(row) != width:
        return f"this line has {len(row)} columns, but the first has {width}. Give each line the same."
    return None if _IOB_TAG.fullmatch(row[-1]) else _no_tag(row[-1])


def _no_tag(text: str) -> str:
    return f'"{printable(text, 40)}" is no IOB tag. Use O, or B- or I- and a label, as in B-NP.'


def _column(text: str) -> str:
    """Most readers split at any kind of space, so none may stay."""
    return _SPACE.sub(lambda space: escape_token(space[0]), escape_token(text)) or NO_TAG
