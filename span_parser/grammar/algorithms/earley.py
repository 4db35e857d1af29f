"""Earley's algorithm: predict, scan and complete, from left to right.

Three things make it quick. One item stands for all rules with the same prefix, and for all its
origins at once. One word of look-ahead filters predictions and completions. A nullable symbol is
stepped over when it is predicted, as Aycock and Horspool proposed.
"""

from span_parser.grammar.algorithms.job import Job, Trace
from span_parser.grammar.algorithms.origins import Column, positions, read_back
from span_parser.grammar.forests.hypergraph import EMPTY, Hypergraph
from span_parser.grammar.index import Index, Prefix
from span_parser.grammar.rules import Symbol


def earley(job: Job) -> Hypergraph:
    chart = fill_chart(job, look_ahead_until=0 if job.trace else len(job.words) + 1)
    if job.trace:
        _show(job, chart, job.trace)
    return read_back(job, chart) if len(chart) > len(job.words) else EMPTY


def fill_chart(job: Job, look_ahead_until: int) -> list[Column]:
    """The item sets, up to the first word that cannot be scanned."""
    index, budget = job.grammar.derived(Index), job.budget()
    roots, nullable = index.roots, index.nullable
    chart: list[Column] = []
    waiting: list[dict[Symbol, list[Prefix]]] = []
    agenda = [(roots[job.grammar.start], 1)] if job.grammar.start in roots else []
    for end, word in enumerate(job.next_words):
        looking, here = end < look_ahead_until, 1 << end
        starting, preceding = index.starting(word), index.preceding(word)
        column: Column = {job.words[end - 1]: here >> 1} if end else {}
        expecting: dict[Symbol, list[Prefix]] = {}
        chart.append(column)
        waiting.append(expecting)
        completions = 0
        while agenda:
            prefix, origins = agenda.pop()
            known = column.get(prefix, 0)
            origins &= ~known
            if not origins:
                continue
            column[prefix] = known | origins
            children = prefix.children
            if children and not known:  # predict
                for symbol in children.keys() & starting if looking else children:
                    if symbol in expecting:
                        expecting[symbol].append(prefix)
                    else:
                        expecting[symbol] = [prefix]
                        if isinstance(symbol, str):
                            agenda.append((roots[symbol], here))
            if nullable:
                agenda += [(children[symbol], origins) for symbol in children.keys() & nullable]
            if prefix.rules and (prefix.lhs in preceding or not looking):  # complete
                lhs = prefix.lhs
                known = column.get(lhs, 0)
                column[lhs] = known | origins
                for origin in positions(origins & ~known & ~here):
                    earlier = chart[origin]
                    agenda += [(item.children[lhs], earlier[item]) for item in waiting[origin].get(lhs, ())]
                    completions += 1
        budget.spend(len(column) + completions)
        if word is None or word not in expecting:
            break
        agenda = [(item.children[word], column[item]) for item in expecting[word]]  # scan
    return chart


def _show(job: Job, chart: list[Column], trace: Trace) -> None:
    for end, column in enumerate(chart):
        trace(f"set {end}" + (f", after {job.words[end - 1]}" if end else ""))
        for prefix, origins in column.items():
            if isinstance(prefix, Prefix):
                step = (
                    "predict" if not prefix.length else "complete" if isinstance(prefix.last, str) else "scan"
                )
                for origin in positions(origins):
                    for rule in prefix.dotted_rules():
                        trace(f"  {step:8} [{origin},{end}] {rule}")
