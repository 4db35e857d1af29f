"""Random grammars, and oracles that share no code with the package."""

import random
import warnings
from functools import cache
from itertools import product, takewhile
from pathlib import Path

from span_parser.grammar import ALGORITHMS, Grammar, Rule, Word, grammar_from_string, read_grammar

EXAMPLES = Path(__file__).resolve().parents[2] / "examples" / "grammars"
GENERAL_ALGORITHMS = [name for name in ALGORITHMS if name != "bilexical"]


def example(name):
    return read_grammar(EXAMPLES / name)


def unchecked(text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return grammar_from_string(text)


def random_grammar(seed, weighted=False):
    """Small, and rich in empty rules, cycles, left recursion and useless symbols."""
    draw = random.Random(seed)
    names = ["S", "A", "B", "C"][: draw.randint(2, 4)]
    symbols = [*names, Word("a"), Word("b"), Word("a")]
    lengths = [0] * draw.randint(0, 2) + [1, 1, 1, 2, 2, 2, 3, 4]
    rules = []
    for lhs in names:
        sides = [tuple(draw.choices(symbols, k=draw.choice(lengths))) for _ in range(draw.randint(2, 4))]
        weights = {rhs: draw.uniform(0.2, 1) for rhs in sides}
        for rhs, weight in weights.items():
            head = draw.randrange(len(rhs)) if rhs and not weighted and draw.random() < 0.5 else None
            rules.append(Rule(lhs, rhs, weight / sum(weights.values()) if weighted else 1.0, head))
    return Grammar(tuple(rules), "S", weighted)


def strings(longest):
    return [tokens for length in range(longest + 1) for tokens in product("ab", repeat=length)]


def brute_force(grammar, tokens, most_rules):
    """Every leftmost derivation of at most so many rules."""

    @cache
    def derive(symbols, rest, allowed):
        if not symbols:
            return [] if rest else [()]
        if isinstance(symbols[0], Word):
            return derive(symbols[1:], rest[1:], allowed) if rest[:1] == (symbols[0].text,) else []
        words = sum(isinstance(symbol, Word) for symbol in symbols)
        if words > len(rest) or len(symbols) - words > allowed:
            return []
        return [
            (rule, *others)
            for rule in grammar.rules
            if rule.lhs == symbols[0]
            for others in derive(rule.rhs + symbols[1:], rest, allowed - 1)
        ]

    return derive((grammar.start,), tuple(tokens), most_rules)


def small_trees(forest, most_rules):
    """An unweighted forest gives its smallest trees first."""
    return [tree.rules for tree in takewhile(lambda tree: len(tree.rules) <= most_rules, forest)]


def iterated_weight(grammar, tokens, total=sum):
    """The sum, or the maximum, over all parses, by repeating the inside equations until they settle."""
    values = {}

    def sequence(symbols, start, end):
        if not symbols:
            return float(start == end)
        if isinstance(symbols[0], Word):
            return (
                sequence(symbols[1:], start + 1, end)
                if start < end and tokens[start] == symbols[0].text
                else 0
            )
        firsts = ((values.get((symbols[0], start, middle)), middle) for middle in range(start, end + 1))
        return total([0, *(first * sequence(symbols[1:], middle, end) for first, middle in firsts if first)])

    for width in range(len(tokens) + 1):
        for start in range(len(tokens) - width + 1):
            for _ in range(3000):
                change = 0
                for lhs in grammar.nonterminals:
                    rules = (rule for rule in grammar.rules if rule.lhs == lhs)
                    value = total([0, *(r.weight * sequence(r.rhs, start, start + width) for r in rules)])
                    change = max(change, value - values.get((lhs, start, start + width), 0))
                    values[lhs, start, start + width] = value
                if change < 1e-15:
                    break
    return values[grammar.start, 0, len(tokens)]
