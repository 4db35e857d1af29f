"""Recognising NLTK's feature grammars, which we do not read, so that the refusal can say why."""

import re

from span_parser.errors import InputError
from span_parser.text.output import printable
from span_parser.text.strings import split_lines

_QUOTED_OR_COMMENT = re.compile(r"""'[^']*'|"[^"]*"|#.*""")
# A value or a variable in brackets, empty brackets, a boolean feature, or a variable as a category.
_FEATURE = re.compile(
    r"\[[^\[\]]{0,200}?(?:[\w*]\s*=(?!>)|\?\w|,\s*[+-]\w)|\w\[(?:\]|[+-][A-Za-z]\w*[,\]])|/\?\w|^\s*\?\w"
)
_BOOLEAN_FEATURE = re.compile(r"\w\[[+-][A-Z]\w*\]")


def refuse_feature_grammar(text: str, source: str, is_unreadable: bool) -> None:
    """`V[+AUX]` could be read as a head word, but is refused too; `V[-ing]` only if more is wrong."""
    certain = is_unreadable or source.lower().endswith(".fcfg")
    if not (certain or "[+" in text or "[-" in text):
        return
    for number, line in enumerate(split_lines(text), 1):
        if (_FEATURE if certain else _BOOLEAN_FEATURE).search(_QUOTED_OR_COMMENT.sub("''", line)):
            raise InputError(
                f'{source}:{number}: this is an NLTK feature grammar ("{printable(line.strip(), 50)}"), '
                "which cannot be read. Write it as a DCG, with features as arguments: s --> np(Num), vp(Num)."
            )
