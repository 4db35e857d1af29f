"""Repairs to tokens and tags."""

import html
import re
from contextlib import suppress
from dataclasses import replace

from span_parser.trees.edit import without_words
from span_parser.trees.normalise import category
from span_parser.trees.tree import Tree

# A transcript's end-of-utterance mark, and its cut-off words or a newswire's routing codes.
_MARKUP_TAGS = {"SU", "XX"}
_SPELLINGS = {"$$": "/", "RSQUO": "’", "XTILDE": "~", "<bracket>": "[", "</bracket>": "]"}
_ENTITY = re.compile(r"&#x?[0-9a-f]+;")
_LOST_APOSTROPHE = re.compile(r"(?i)\?(?=(?:s|t|d|m|ll|re|ve)$)")
# MASC has `?` for a character that an encoding lost. Its tag tells which.
_LOST_CHARACTER_FROM_TAG = {"HYPH": "-", '"': '"', "''": '"', "LS": "•", "NFP": "•", ":": "--", "SYM": "–"}
_PENN_TAGS = {"PRO$": "PRP$", "BES": "VBZ", "HVS": "VBZ", "-LSB-": "-LRB-", "-RSB-": "-RRB-"}
# A few words carry a phrase's label for a tag.
_PENN_TAGS |= {"ADJP": "JJ", "ADVP": "RB", "INTJ": "UH", "NP": "NN", "QP": "CD", "PP": "IN", "D": "DT"}
_PENN_TAGS |= {
    "WHNP": "WP",
    "WHPP": "IN",
    "EDITED": "UH",
    "NML": "NN",
    "PRT": "RP",
    "FRAG": "CC",
    "SBAR": "CC",
}
_NUMBER = re.compile(r"(?:1\d|20)\d\d|\d\d?:\d\d(?::\d\d)?")
_TIME_OF_DAY = re.compile(r"(?i)[ap]\.?m\.?")
_QUOTE_TAGS = {'"', "'", "``", "''"}
_CLOSERS = {*_QUOTE_TAGS, "-RRB-", "-RSB-"}


def without_markup(tree: Tree) -> Tree:
    places = {place for place, tag in enumerate(tree.tags) if tag in _MARKUP_TAGS}
    # A dash typed as two hyphens is one token everywhere else.
    tokens, tags = list(tree.tokens), list(tree.tags)
    for place in range(1, len(tokens)):
        if tokens[place - 1 : place + 1] == ["-", "-"] and place - 1 not in places:
            tokens[place - 1], tags[place - 1] = "--", ":"
            places.add(place)
    return without_words(replace(tree, tokens=tuple(tokens), tags=tuple(tags)), places)


def with_real_spellings(tree: Tree) -> Tree:
    tokens = [_respelt(token) for token in tree.tokens]
    question_ends = {end for _, end, labels in tree.spans if {"SQ", "SBARQ"} & {*map(category, labels)}}
    for place, (token, tag) in enumerate(zip(tokens, tree.tags, strict=True)):
        if token == "?" and tag == ",":
            may_ask = place in question_ends or place + 1 in question_ends
            if not (may_ask or _CLOSERS.intersection(tree.tags[place + 1 : place + 2])):
                tokens[place] = "--"
        elif token == "?":
            tokens[place] = _LOST_CHARACTER_FROM_TAG.get(tag, token)
    return replace(tree, tokens=tuple(tokens))


def _respelt(token: str) -> str:
    for spelling, character in _SPELLINGS.items():
        token = token.replace(spelling, character)
    token = _LOST_APOSTROPHE.sub("'", _ENTITY.sub(lambda entity: html.unescape(entity[0]), token))
    if "Ã" in token:
        with suppress(UnicodeError):
            token = token.encode("latin-1").decode()
    return token


def with_penn_tags(tree: Tree) -> Tree:
    tags = [_PENN_TAGS.get(tag, tag) for tag in map(category, tree.tags)]
    starts_of_pps = {start for start, _, labels in tree.spans if category(labels[-1]) in ("PP", "WHPP")}
    for place, (token, tag) in enumerate(zip(tree.tokens, tags, strict=True)):
        if tag == "NN" and _NUMBER.fullmatch(token):
            tags[place] = "CD"
        elif tag == "FW" and _TIME_OF_DAY.fullmatch(token):
            tags[place] = "NN"
        elif tag == "TO" and place in starts_of_pps:
            tags[place] = "IN"
    for marks in (('"', "``", "''", "“", "”"), ("'", "`", "‘", "’")):
        places = [
            place for place, tag in enumerate(tags) if tag in _QUOTE_TAGS and tree.tokens[place] in marks
        ]
        is_open = False
        for place in places:
            is_open = _opens_quotation(tree, place, is_open)
            tags[place] = "``" if is_open else "''"
    return replace(tree, tags=tuple("''" if tag in ('"', "'") else tag for tag in tags))


def _opens_quotation(tree: Tree, place: int, is_open: bool) -> bool:
    """MASC tags a straight quote as itself, or as a closing one wherever it stands."""
    token = tree.tokens[place]
    if token in ("``", "`", "“", "‘", "''", "”", "’"):
        return token in ("``", "`", "“", "‘")
    if is_open or place == len(tree.tokens) - 1:
        return False
    before, after = tree.tokens[place - 1] if place else "", tree.tokens[place + 1]
    if token not in tree.tokens[place + 1 :]:
        # Alone, it may close a quotation that began in an earlier sentence.
        return not (before in (".", "?", "!") or (before == "," and after.islower()) or after in (".", ","))
    return before not in (".", "?", "!")
