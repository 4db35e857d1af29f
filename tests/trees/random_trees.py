"""Random trees for property tests."""

from hypothesis import strategies as st

from span_parser.trees.tree import Span, Tree

LABELS = ["S", "NP", "VP", "PRT", "ADVP"]
TAGS = ["NN", "VB", "SYM", ",", "."]
AWKWARD_TOKENS = [
    "(",
    ")",
    "{",
    "]",
    ":-)",
    "cup(s)",
    "a\\",
    "\\(",
    "*",
    "0",
    "*T*-1",
    "#",
    "New York",
    "\u2009",
]

CHARACTERS = 'aé雨🦉()[]{}\\/-*#;%<"\0\x1b \t\n\r\x1c\x85\xa0\u200b\u2028\ufeff'

any_token = st.sampled_from(AWKWARD_TOKENS) | st.lists(st.sampled_from(CHARACTERS), min_size=1).map("".join)


@st.composite
def trees_over(draw, tokens):
    random = draw(st.randoms(use_true_random=True))
    spans = []
    stack = [(0, len(tokens))]
    while stack:
        start, end = stack.pop()
        if chain := tuple(random.choices(LABELS, k=random.choice([0, 0, 1, 1, 1, 2, 3]))):
            spans.append(Span(start, end, chain))
        if end - start > 1:
            split = random.randrange(start + 1, end)
            stack += [(split, end), (start, split)]
    return Tree(tuple(tokens), tuple(random.choices(TAGS, k=len(tokens))), tuple(spans))


def trees(token=any_token):
    return st.lists(token, min_size=1, max_size=10).flatmap(trees_over)


def pairs_of_trees():
    """Two trees over the same plain words."""
    words = st.integers(1, 10).map(lambda length: [f"w{index}" for index in range(length)])
    return words.flatmap(lambda tokens: st.tuples(trees_over(tokens), trees_over(tokens)))
