"""Rewrites brackets that hold more, or less, than a tag and a word. Line breaks stay, for the messages."""

import re
from collections.abc import Iterable, Iterator

from span_parser.trees.brackets.escape import escape_token
from span_parser.trees.normalise import is_phrase_label

NO_TAG = "\udffe"
"""Stands for the missing tag of a word. No decoded text holds a lone surrogate."""

_WORD_AND_LEMMA = re.compile(r"(\(\s*+[^()\s]++\s++[^()\s]++)(\s++[^()\s]++\s*+)\)", re.ASCII)
_NOTE = r"\(\s*+(?:lemma|LEMMA|exp_seg|exp_abbrev)\s[^()]*+\)"
_LEAF_WITH_NOTES = re.compile(rf"\(\s*+([^()\s]++)\s++([^()\s][^()]*+)((?>(?:{_NOTE}\s*+)+))\)")
# OntoNotes has META too, as a phrase of the sentence, so the fields' names decide.
_HEADER = re.compile(r"\(META((?>(?:\s*+\((?:ID-CORPUS|ID-LOCAL|URL|COMMENT)\b[^()]*+\))+)\s*+)\)")
_INNERMOST = re.compile(r"\(\s*+([^()\s]++)([^()]*+)\)")
_ITEM = re.compile(r"\(\s*+([^()\s]++)(?:\s++([^()\s]++))?\s*+\)|\(\s*+[^()\s]*+|([^()\s]++)", re.ASCII)
_GREYNIR = re.compile(r"\((?:ID-CORPUS|ID-LOCAL|lemma|grm) ")


def has_notes(text: str) -> bool:
    """Whether there may be lemma nodes or a header, as in GreynirCorpus."""
    return "(lemma" in text or "(LEMMA" in text or "(META" in text


def without_notes(text: str, keep_header: bool) -> str:
    """`(fs Þvert á (lemma Þvert á))` as one tagged word, and the header as metadata."""

    def leaf(match: re.Match[str]) -> str:
        return _leaf(match[1], match[2]) + _breaks(match[0])

    def header(match: re.Match[str]) -> str:
        fields = _INNERMOST.sub(lambda field: _leaf(field[1], field[2]) + _breaks(field[0]), match[1])
        return f"({'META' if keep_header else 'METADATA'} {fields})" if fields.strip() else fields

    text, leaves = _LEAF_WITH_NOTES.subn(leaf, text)
    text, headers = _HEADER.subn(header, text)
    if leaves or headers:  # a word with no lemma may have spaces too
        return _INNERMOST.sub(lambda match: leaf(match) if match[2].strip() else match[0], text)
    return text


def with_backslashed_brackets_named(blocks: Iterable[list[str]]) -> Iterator[list[str]]:
    r"""GreynirCorpus writes `\)` for a bracket. Elsewhere that is a backslash, and the end of its leaf."""
    is_greynir = None
    for block in blocks:
        if is_greynir is None and any(line.strip() for line in block):
            is_greynir = bool(_GREYNIR.search("\n".join(block[:200])))
        if is_greynir:
            block = [line.replace("\\(", "-LRB-").replace("\\)", "-RRB-") for line in block]
        yield block


def without_spaced_lemmas(text: str) -> tuple[str, int]:
    """`(nc gatos gato)` as `(nc gatos)`, and the number of lemmas."""
    return _WORD_AND_LEMMA.subn(lambda match: f"{match[1]}{_breaks(match[2])})", text)


def has_spaced_lemmas(text: str) -> bool:
    return 2 * len(_WORD_AND_LEMMA.findall(text)) > len(_INNERMOST.findall(text))


def with_bare_words_wrapped(text: str) -> str:
    """Give `NO_TAG` to each word that stands straight under a phrase. `(.)` is its own tag."""

    def wrapped(match: re.Match[str]) -> str:
        label, word, bare = match.groups()
        if bare:
            return f"({NO_TAG} {bare})" if bare.strip() else bare
        if label and not word:
            return f"({NO_TAG if any(map(str.isalnum, label)) else label} {label}){_breaks(match[0])}"
        if label and is_phrase_label(label) and word != "0" and not word.startswith("*"):
            return f"({label} ({NO_TAG} {word})){_breaks(match[0])}"
        return match[0]

    start, end = text.find("("), text.rfind(")") + 1  # text outside the brackets is still an error
    return text[:start] + _ITEM.sub(wrapped, text[start:end]) + text[end:] if 0 <= start < end else text


def _leaf(tag: str, words: str) -> str:
    return f"({tag} {escape_token(' '.join(words.split()))} )" if words.strip() else ""


def _breaks(text: str) -> str:
    return "\n" * text.count("\n")
