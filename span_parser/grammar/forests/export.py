"""A forest as a grammar, or as a picture."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

from span_parser.errors import InputError
from span_parser.grammar.forests.hypergraph import Hypergraph
from span_parser.grammar.limits import Budget
from span_parser.grammar.names import fresh_name
from span_parser.grammar.rules import Rule, Symbol, SynchronousRule, Word


@dataclass(frozen=True)
class Named:
    """Marks items that are no constituents, but keep a name in an export, as they may lie on a cycle."""

    name: str

    def __str__(self) -> str:
        return self.name


def _whole_edges(graph: Hypergraph, limit: int) -> Iterator[tuple[int, Rule | None, float, tuple[int, ...]]]:
    """Each named node's edges, with the parts of rules multiplied out."""
    budget = Budget(limit, "the exported forest", "steps")
    whole = [isinstance(item[0], str | Word | Named) for item in graph.items]
    for node, item in enumerate(graph.items):
        if not isinstance(item[0], str | Named):
            continue
        pending = graph.edges[node][::-1]
        while pending:
            budget.spend()
            rule, log_weight, children = pending.pop()
            at = next((at for at, child in enumerate(children) if not whole[child]), None)
            if at is None:
                yield node, rule, log_weight, children
                continue
            for part_rule, part_weight, parts in reversed(graph.edges[children[at]]):
                spliced = (*children[:at], *parts, *children[at + 1 :])
                pending.append((rule or part_rule, log_weight + part_weight, spliced))


def export_rules(graph: Hypergraph, synchronous: bool, limit: int) -> list[Rule]:
    """Rules over symbols such as `NP<0-2>`, the root's first. Rules that come out alike are merged."""
    taken: set[str] = set()
    symbols: dict[int, Symbol] = {
        node: what if isinstance(what, Word) else fresh_name(f"{what}<{start}-{end}>", taken)
        for node, (what, start, end, *_) in enumerate(graph.items)
        if isinstance(what, str | Word | Named)
    }
    rules: dict[tuple[object, ...], Rule] = {}
    for node, origin, log_weight, children in _whole_edges(graph, limit):
        lhs, rhs = str(symbols[node]), tuple(symbols[child] for child in children)
        if 700 < abs(log_weight) < math.inf:
            raise InputError(
                f"a rule of {lhs} has the weight e^{log_weight:.0f}, which a float cannot hold. "
                "Scale the weights, or the automaton's costs."
            )
        rule = Rule(lhs, rhs, math.exp(log_weight))
        if synchronous:
            own = [at for at, child in enumerate(children) if not isinstance(graph.items[child][0], Named)]
            parts = origin.output if isinstance(origin, SynchronousRule) else range(len(own))
            output = [own[part] if isinstance(part, int) else part for part in parts]
            output += (at for at in range(len(rhs)) if at not in own)
            rule = SynchronousRule(lhs, rhs, rule.weight, output=tuple(output))
        key = (lhs, rhs, getattr(rule, "output", None))
        rules[key] = replace(rule, weight=rule.weight + rules[key].weight) if key in rules else rule
    return list(rules.values())


def export_graphviz(graph: Hypergraph, weighted: bool, limit: int) -> str:
    """A box for each constituent, and below it a dot for each way to build it."""
    lines = ["digraph forest {", "  ordering=out;", "  node [shape=box];", "  edge [arrowhead=none];"]
    leaves = []
    for node, (what, start, end, *_) in enumerate(graph.items):
        if isinstance(what, Word):
            leaves.append(f"n{node}")
            lines.append(f"  n{node} [shape=plaintext, label={_quoted(what.text)}];")
        elif isinstance(what, str | Named):
            lines.append(f"  n{node} [label={_quoted(f'{what} {start}-{end}')}];")
    for number, (node, _, log_weight, children) in enumerate(_whole_edges(graph, limit)):
        label = f' [label=" {format_weight(log_weight)}"]' if weighted else ""
        lines.append(f"  e{number} [shape=point]; n{node} -> e{number}{label};")
        lines += (f"  e{number} -> n{child};" for child in children)
    return "\n".join([*lines, f"  {{rank=same; {' '.join(leaves)}}}", "}", ""])


def _quoted(text: str) -> str:
    escapes = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "&": "&amp;"}
    return '"' + "".join(escapes.get(character, character) for character in text) + '"'


def format_weight(log_weight: float) -> str:
    """Six digits of a weight, even of one too small for a float."""
    if abs(log_weight) < 700 or math.isinf(log_weight):
        return f"{math.exp(log_weight):.6g}"
    if abs(log_weight) > 1e15:
        return f"exp({log_weight:.6g})"
    digits = Context(prec=6, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return f"{digits.normalize(digits.exp(Decimal(log_weight))):g}"
