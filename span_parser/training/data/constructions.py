"""Derives trees of constructions that English treebanks lack from the trees that they have.

The trees need function tags. Each rewrite takes a copy of a tree, which it is free to cut up.
"""

import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from nltk import Tree as Node

from span_parser.trees.normalise import category
from span_parser.trees.tree import Tree

MAX_WORDS = 22
_ARTICLES = {"a", "an", "the"}
_COPULAS = {"is", "are", "was", "were"}
_AUXILIARIES = {*_COPULAS, "be", "have", "has", "had", "do", "does", "did", "'s", "'re", "'ve", "am", "'m"}
_FUSED_SUBJECTS = {"it", "he", "she", "there"}
"""With `'s` and no apostrophe these stay one token, so that the verb phrase has no verb."""


class Rewriter:
    """Knows a treebank's words and clauses, and rewrites its trees with them."""

    def __init__(self, trees: Sequence[Tree], seed: int) -> None:
        self._rng = random.Random(seed)
        self._roots = [tree.to_nltk()[0] for tree in trees if tree.spans]
        self._words: dict[str, set[str]] = defaultdict(set)
        for tree in trees:
            for token, tag in zip(tree.tokens, tree.tags, strict=True):
                self._words[tag].add(token)
        self._words["NN"] -= _AUXILIARIES
        self._clauses = [clause for root in self._roots for clause in _possible_subjects(root)]

    def derive(self, count: int) -> list[Tree]:
        """Up to `count` trees of each kind."""
        rewrites: list[Callable[[Node], Iterator[Node]]] = [
            self._imperatives,
            self._headlines,
            self._clausal_subjects,
            _without_apostrophes,
            _parentheses,
        ]
        derived = []
        for rewrite in rewrites:
            made = (node for root in self._roots for node in rewrite(root.copy(deep=True)))
            usable = filter(_is_short_and_whole, made)
            trees = list(dict.fromkeys(Tree.from_nltk(node, function_tags=True) for node in usable))
            derived += self._rng.sample(trees, min(count, len(trees)))
        return derived

    def _imperatives(self, root: Node) -> Iterator[Node]:
        """`They will store the milk` gives `Store milk.`, if the verb can be a noun."""
        for phrase in _without_gaps(root):
            if phrase.label() == "VP" and _shape(phrase) in (["MD", "VP"], ["TO", "VP"]):
                order = phrase[1].copy(deep=True)
                if _shape(order)[0] == "VB" and order[0][0] in self._words["NN"]:
                    if self._rng.random() < 0.5:
                        _drop_articles(order)
                    yield capitalised(Node("S-IMP", [order, Node(".", ["."])]))

    def _headlines(self, root: Node) -> Iterator[Node]:
        """`The bank cut its rates` gives `Bank cuts its rates`, and `A man was hurt`, `Man hurt`."""
        for clause in _without_gaps(root):
            if category(clause.label()) != "S" or _shape(clause) not in (["NP", "VP"], ["NP", "VP", "."]):
                continue
            subject, predicate = clause[0].copy(deep=True), clause[1].copy(deep=True)
            if _shape(subject)[-1] in ("NN", "NNS", "NNP") and self._make_timeless(subject, predicate):
                headline = Node("S", [subject, predicate])
                _drop_articles(headline)
                if len(headline.leaves()) <= 12:
                    yield capitalised(headline)

    def _make_timeless(self, subject: Node, predicate: Node) -> bool:
        """Give the predicate a headline's tense, if it has one."""
        tag, verb, shape = predicate[0].label(), predicate.leaves()[0], _shape(predicate)
        if verb in _COPULAS and shape[1:] == ["VP"]:
            predicate[:] = predicate[1]
        elif verb == "will" and shape == ["MD", "VP"]:
            predicate[0] = Node("TO", ["to"])
        elif verb in _AUXILIARIES:
            return False
        elif tag == "VBD" and verb.endswith("ed") and _shape(subject)[-1] != "NNS":
            forms = [form for form in (verb[:-1] + "s", verb[:-2] + "s") if form in self._words["VBZ"]]
            if len(forms) != 1:
                return False
            predicate[0] = Node("VBZ", forms)
        else:
            return tag in ("VBZ", "VBP")
        return True

    def _clausal_subjects(self, root: Node) -> Iterator[Node]:
        """`This was expected` gives `That she left was expected`, with a clause of another tree."""
        clause = root[1] if _shape(root)[:2] in (["WHNP", "SQ"], ["WHADVP", "SQ"]) else root
        is_question = clause.label() == "SQ"
        place = 1 if is_question else 0
        if clause.label() not in ("S", "SQ") or _shape(clause)[place:][:1] != ["NP"] or not self._clauses:
            return
        pronouns = ("this", "that", "it") if is_question else ("this", "that")
        if clause[place].label() == "NP-SBJ" and " ".join(clause[place].leaves()).lower() in pronouns:
            subject = self._rng.choice(self._clauses).copy(deep=True)
            is_contracted = any(word[0] in "'’" for word in root.leaves())
            if not (is_contracted or (is_question and subject.label() == "SBAR-SBJ")):
                clause[place] = subject
                yield capitalised(root)


def _is_short_and_whole(root: Node) -> bool:
    """A phrase that ends in an article or a preposition was cut off, or has lost a word to another clause."""
    if not 3 <= len(root.leaves()) <= MAX_WORDS:
        return False
    tags = [tag for _, tag in root.pos()]
    is_cut = any(node.leaves()[-1] in _ARTICLES or _shape(node) == ["IN"] for node in root.subtrees(_shape))
    return tags.count("``") == tags.count("''") and not is_cut


def _possible_subjects(root: Node) -> Iterator[Node]:
    """Short that-clauses and gerunds."""
    for phrase in _without_gaps(root):
        for child in phrase:
            if isinstance(child, Node) and 2 <= len(child.leaves()) <= 9:
                if (phrase.label(), child.label(), child.pos()[0]) == ("VP", "SBAR", ("that", "IN")):
                    yield Node("SBAR-SBJ", child)
                elif child.label() == "S-NOM" and _shape(child) == ["VP"] and _shape(child[0])[0] == "VBG":
                    yield Node("S-NOM-SBJ", child)


def _without_apostrophes(root: Node) -> Iterator[Node]:
    """`It 's late and I do n't care` gives `Its late and I do nt care`, as the tokeniser reads chat."""
    before = root.leaves()
    for clause in list(root.subtrees(lambda node: category(node.label()) == "S")):
        for subject, predicate in pairwise(clause):
            is_fused = " ".join(subject.leaves()).lower() in _FUSED_SUBJECTS and predicate.label() == "VP"
            if is_fused and len(predicate) > 1 and predicate[0].leaves() in (["'s"], ["’s"]):
                subject[subject.leaf_treeposition(0)] += "s"
                del predicate[0]
    if root.leaves() != before:
        for word in root.subtrees(lambda node: node.height() == 2):
            if word[0].replace("’", "'") in ("n't", "'m", "'re", "'ve"):
                word[0] = word[0].replace("'", "").replace("’", "")
        yield root


def _parentheses(root: Node) -> Iterator[Node]:
    """`Ann, a vet, came` gives `Ann (a vet) came`."""
    for parent in root.subtrees(_shape):
        for place, (phrase, comma) in enumerate(pairwise(parent)):
            has_aside = _shape(phrase) in (["NP", ",", aside] for aside in ("NP", "SBAR", "VP", "PP", "ADJP"))
            if has_aside and phrase.label() == "NP-SBJ" and comma.leaves() == [","]:
                phrase[1:] = [Node("PRN", [Node("-LRB-", ["("]), phrase[2], Node("-RRB-", [")"])])]
                del parent[place + 1]
                yield root
                return


def _without_gaps(root: Node) -> Iterator[Node]:
    """The phrases that no question, relative clause, comparison or `easy to …` has taken a word from."""
    waiting = [root]
    while waiting:
        phrase = waiting.pop()
        name, shape = category(phrase.label()), _shape(phrase)
        has_gap = name in ("SBARQ", "ADJP", "NP", "PRN", "SINV") or any(part[:2] == "WH" for part in shape)
        has_gap |= name == "SBAR" and phrase.leaves()[0] in ("as", "than")
        if shape and not (has_gap or any("TPC" in child.label() for child in phrase)):
            yield phrase
            waiting.extend(phrase)


def _shape(phrase: Node) -> list[str]:
    return [category(child.label()) for child in phrase if isinstance(child, Node)]


def _drop_articles(root: Node) -> None:
    for phrase in root.subtrees():
        if len(phrase) > 1 and phrase[0].label() == "DT" and phrase[0][0].lower() in _ARTICLES:
            del phrase[0]


def capitalised(root: Node) -> Node:
    first = root.leaf_treeposition(0)
    root[first] = root[first][0].upper() + root[first][1:]
    return root
