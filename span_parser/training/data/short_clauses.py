"""Crops Sequoia's clauses into sentences such as `Il pleut.`, which it has almost none of.

In its long sentences, all that stands before the full stop is no constituent. A model that has seen only
those leaves the `VN` out of a short one.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import takewhile

from nltk import Tree as Node

from span_parser.training.data.constructions import capitalised
from span_parser.trees.tree import Tree

MAX_WORDS = 6
SUBORDINATE_SHARE = 0.15
_SUBORDINATORS = ("si", "quand", "lorsque", "comme", "puisque")


def short_clauses(trees: Sequence[Tree], seed: int) -> list[Tree]:
    """Each is a subject and its verb, sometimes after another such clause that is subordinate."""
    rng = random.Random(seed)
    clauses = [clause for tree in trees for clause in _cropped_clauses(tree.to_nltk())]
    sentences = []
    for children in clauses:
        if rng.random() < SUBORDINATE_SHARE:
            subordinate = Node("Ssub", [Node("CS", [rng.choice(_SUBORDINATORS)]), *rng.choice(clauses)])
            children = [subordinate, Node("PONCT", [","]), *children]
        root = Node("SENT", [*children, Node("PONCT", ["."])]).copy(deep=True)
        sentences.append(Tree.from_nltk(capitalised(root)))
    return list(dict.fromkeys(sentences))


def _cropped_clauses(root: Node) -> Iterator[list[Node]]:
    for clause in root.subtrees(lambda node: node.label() in ("SENT", "Sint", "Ssub")):
        for place, verb in enumerate(clause):
            tags = [tag for _, tag in verb.pos()]
            if verb.label() != "VN" or "V" not in tags:
                continue
            subject = [] if tags[0] == "CLS" else _bare_subject(clause[place - 1 : place])
            negation = [word for word in clause[place + 1 : place + 2] if word.leaves() == ["pas"]]
            children = [*subject, verb.copy(deep=True), *negation]
            if (subject or tags[0] == "CLS") and sum(len(child.leaves()) for child in children) <= MAX_WORDS:
                _uncapitalise(children[0])
                yield children


def _bare_subject(before: list[Node]) -> list[Node]:
    """The noun phrase without what follows its noun, if there is one."""
    if not before or before[0].label() != "NP":
        return []
    words = list(takewhile(lambda child: child.height() == 2 and child.label() != "PONCT", before[0]))
    return [Node("NP", words).copy(deep=True)] if words and words[-1].label() in ("NC", "NPP", "PRO") else []


def _uncapitalise(phrase: Node) -> None:
    if phrase.pos()[0][1] in ("CLS", "DET", "PRO"):
        first = phrase.leaf_treeposition(0)
        phrase[first] = phrase[first].lower()
