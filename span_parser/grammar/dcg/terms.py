"""Prolog terms and their unification. Nothing here recurses on a term's depth."""

import re
from collections.abc import Iterable
from typing import Any

from span_parser.errors import LimitError

Term = int | tuple[Any, ...]
"""A variable's number, or `(name, *arguments)`. Never hashed or compared, as that would recurse."""

Flat = tuple[int | tuple[str, int], ...]
"""Terms in preorder, as variables and `(name, arity)`. Variables count up, so variants are equal."""

Bindings = dict[int, Term]

NIL, CONS = "[]", "[|]"
INFIX = {
    **dict.fromkeys(["-->", ":-"], (1200, "none")),
    **dict.fromkeys([";", "|"], (1100, "right")),
    "->": (1050, "right"),
    ",": (1000, "right"),
    **dict.fromkeys(
        ["=", "\\=", "==", "\\==", "is", "<", ">", "=<", ">=", "=:=", "=\\=", "=.."], (700, "none")
    ),
    **dict.fromkeys(["+", "-"], (500, "left")),
    **dict.fromkeys(["*", "/", "//", "\\"], (400, "left")),
    **dict.fromkeys(["^", ":"], (200, "right")),
}
_PLAIN_ATOM = re.compile(r"[^\W\d_]\w*|-?\d+(\.\d+)?|\[\]")


def _resolve(term: Term, bindings: Bindings) -> Term:
    while isinstance(term, int) and term in bindings:
        term = bindings[term]
    return term


def _occurs(variable: int, term: Term, bindings: Bindings) -> bool:
    pending, seen = [term], set()
    while pending:
        term = _resolve(pending.pop(), bindings)
        if isinstance(term, int):
            if term == variable:
                return True
        elif id(term) not in seen:
            seen.add(id(term))
            pending += term[1:]
    return False


def unify(first: Term, second: Term, bindings: Bindings) -> bool:
    """Extend `bindings` to make the terms equal, with the occurs check. Failure spoils them."""
    pending, seen = [(first, second)], set()
    while pending:
        a, b = pending.pop()
        a, b = _resolve(a, bindings), _resolve(b, bindings)
        if isinstance(b, int):
            a, b = b, a
        if isinstance(a, int):
            if a != b:
                if _occurs(a, b, bindings):
                    return False
                bindings[a] = b
        elif isinstance(b, int) or a[0] != b[0] or len(a) != len(b):
            return False
        elif (id(a), id(b)) not in seen:
            seen.add((id(a), id(b)))
            pending += zip(a[1:], b[1:], strict=True)
    return True


def flatten(terms: Iterable[Term], bindings: Bindings, limit: int) -> Flat:
    """The terms under the bindings, if that takes at most `limit` symbols."""
    cells: list[int | tuple[str, int]] = []
    numbers: dict[int, int] = {}
    pending = list(terms)[::-1]
    while pending:
        term = _resolve(pending.pop(), bindings)
        if isinstance(term, int):
            cells.append(numbers.setdefault(term, len(numbers)))
        else:
            cells.append((term[0], len(term) - 1))
            pending += term[:0:-1]
        if len(cells) > limit:
            raise LimitError(
                f"a unification grew past the limit of {limit:,} symbols. Look for a rule that builds an "
                "ever larger argument while it reads no word. Raising --limit raises this limit too."
            )
    return tuple(cells)


def unflatten(flat: Flat, first_variable: int = 0) -> list[Term]:
    """The terms, with their variables numbered from `first_variable`."""
    stack: list[Term] = []
    for cell in reversed(flat):
        if isinstance(cell, int):
            stack.append(cell + first_variable)
        else:
            stack.append((cell[0], *[stack.pop() for _ in range(cell[1])]))
    return stack[::-1]


def atom_text(name: str) -> str:
    if _PLAIN_ATOM.fullmatch(name) and not name[0].isupper():
        return name
    return (
        "'" + name.replace("\\", "\\\\").replace("'", "\\'").replace("\n", "\\n").replace("\r", "\\r") + "'"
    )


def term_text(term: Term, brackets: str = "()") -> str:
    """Prolog's notation. A tree's labels use square brackets, as round ones belong to the tree."""
    parts = []
    pending: list[Term | str] = [term]
    while pending:
        piece = pending.pop()
        if isinstance(piece, str):
            parts.append(piece)
        elif isinstance(piece, int):
            parts.append(chr(ord("A") + piece % 26) + (str(piece // 26) if piece >= 26 else ""))
        elif len(piece) == 1:
            parts.append(atom_text(piece[0]))
        else:
            arguments, tail = (list(piece[1:]), (NIL,)) if piece[0] != CONS else list_items(piece)
            opening, closing = "[]" if piece[0] == CONS else (atom_text(piece[0]) + brackets[0], brackets[1])
            ending = [] if is_atom(tail, NIL) else ["|", tail]
            separated = [part for argument in arguments for part in (",", argument)][1:]
            pending += reversed([opening, *separated, *ending, closing])
    return "".join(parts)


def is_atom(term: Term, name: str) -> bool:
    return not isinstance(term, int) and len(term) == 1 and term[0] == name


def list_items(term: Term, joiner: str = CONS) -> tuple[list[Term], Term]:
    """The left arguments of a chain of `joiner`s, and what ends the chain."""
    items = []
    while not isinstance(term, int) and term[0] == joiner and len(term) == 3:
        items.append(term[1])
        term = term[2]
    return items, term
