"""How a sentence's parse is kept in its `Doc`, and read back.

Each is one JSON string of the tree's flat arrays: quick to write, and safe in every way that spaCy saves a
document. Its key is shaped like a span extension's, which `Doc.from_docs` and `Span.as_doc` know how to move.
"""

import json
from functools import lru_cache
from typing import NamedTuple

from spacy.tokens import Doc
from spacy.tokens import Span as SpacySpan

from span_parser.errors import InputError
from span_parser.text.output import printable
from span_parser.trees.tree import Span, Tree

_KEY = ("._.", "span_parser_1")  # saved documents outlive a release: a new layout needs a new number
_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class Parse(NamedTuple):
    """A sentence's constituents. They count words, and white space is no word."""

    length: int
    """How many tokens the sentence had."""
    places: list[int]
    """For each word, its token's place in the sentence."""
    tags: list[str]
    constituents: list[Span]
    """In preorder. The whole sentence and every word are among them, with or without labels."""
    parents: list[int | None]
    index_from_bounds: dict[tuple[int, int], int]

    def within(self, index: int) -> range:
        """A constituent and all that lie inside it."""
        last_word = self.constituents[index].end - 1
        return range(index, self.index_from_bounds[last_word, last_word + 1] + 1)


def clear(doc: Doc) -> None:
    for key in [key for key in doc.user_data if isinstance(key, tuple) and key[:2] == _KEY]:
        del doc.user_data[key]


def save(sentence: SpacySpan, places: list[int], tree: Tree) -> None:
    length = len(sentence)
    record = length, None if len(places) == length else places, tree.tags, tree.spans
    sentence.doc.user_data[*_KEY, sentence.start_char, sentence.end_char] = _encode(record)


def load(sentence: SpacySpan) -> Parse:
    record = sentence.doc.user_data.get((*_KEY, sentence.start_char, sentence.end_char))
    if record is None:
        raise InputError(
            f'the sentence "{printable(sentence.text, 40)}" has no parse. Add "span_parser" to the pipeline '
            "after whatever sets sentences, and give a DocBin store_user_data=True."
        )
    parse = _decode(record)
    if parse.length != len(sentence):
        raise InputError(
            f'the tokens of "{printable(sentence.text, 40)}" have changed since it was parsed. '
            'Put "span_parser" after whatever merges or splits tokens.'
        )
    return parse


@lru_cache(maxsize=64)
def _decode(record: str) -> Parse:
    length, places, tags, spans = json.loads(record)
    labels_from_bounds: dict[tuple[int, int], tuple[str, ...]] = {(0, len(tags)): ()} if tags else {}
    labels_from_bounds |= {(word, word + 1): () for word in range(len(tags))}
    labels_from_bounds |= {(start, end): tuple(labels) for start, end, labels in spans}
    preorder = sorted(labels_from_bounds, key=lambda bounds: (bounds[0], -bounds[1]))

    parents: list[int | None] = []
    above: list[int] = []
    for index, (start, _) in enumerate(preorder):
        while above and preorder[above[-1]][1] <= start:
            above.pop()
        parents.append(above[-1] if above else None)
        above.append(index)
    return Parse(
        length,
        list(range(length)) if places is None else places,
        tags,
        [Span(*bounds, labels_from_bounds[bounds]) for bounds in preorder],
        parents,
        {bounds: index for index, bounds in enumerate(preorder)},
    )
