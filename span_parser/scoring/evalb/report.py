"""EVALB's report, to the byte: scripts pick figures out of it by column and by wording."""

from dataclasses import dataclass
from itertools import chain, repeat, zip_longest

from span_parser.scoring.evalb.compare import Comparison, Counts, Outcome, Status
from span_parser.scoring.evalb.lines import Line
from span_parser.scoring.matching import percent
from span_parser.text.output import printable

_RULE = "=" * 76 + "\n"
HEADER = (
    "  Sent.                        Matched  Bracket   Cross        Correct Tag\n"
    " ID  Len.  Stat. Recal  Prec.  Bracket gold test Bracket Words  Tags Accracy\n" + _RULE
)


@dataclass
class Totals(Counts):
    """Sums over sentences. Errors and skips are counted, and add to nothing else."""

    sentences: int = 0
    errors: int = 0
    skipped: int = 0
    complete: int = 0
    without_crossing: int = 0
    with_little_crossing: int = 0

    def add(self, status: Status, sentence: Comparison) -> None:
        self.sentences += 1
        self.errors += status is Status.ERROR
        self.skipped += status is Status.SKIPPED
        if status is Status.VALID:
            self.complete += sentence.matched == sentence.gold == sentence.test
            self.without_crossing += sentence.crossing == 0
            self.with_little_crossing += sentence.crossing <= 2
            self.words += sentence.words
            self.correct_tags += sentence.correct_tags
            self.matched += sentence.matched
            self.gold += sentence.gold
            self.test += sentence.test
            self.crossing += sentence.crossing


def sentence_row(number: int, length: int, status: Status, counts: Counts) -> str:
    return (
        f"{number:4d}  {length:3d}    {status:d}  {_recall_and_precision(counts)}"
        f"   {counts.matched:3d}    {counts.gold:3d}  {counts.test:3d}    {counts.crossing:3d}"
        f"   {counts.words:4d}  {counts.correct_tags:4d}"
        f"   {percent(counts.correct_tags, counts.words):6.2f}\n"
    )


def summary(everything: Totals, short: Totals, cutoff: int) -> str:
    return (
        f"{_RULE}{_totals_row(everything)}\n=== Summary ===\n"
        f"\n-- All --\n{_figures(everything)}"
        f"\n-- len<={cutoff} --\n{_figures(short)}"
    )


def debug_table(gold: Line, test: Line, comparison: Comparison) -> str:
    """The two lines' words and then their brackets, side by side, each with its outcome."""
    rows = [
        f"-<1>---(wn1={len(gold.words):3d}, bn1={len(gold.brackets):3d})-           "
        f"-<2>---(wn2={len(test.words):3d}, bn2={len(test.brackets):3d})-",
        *_side_by_side(_word_rows(gold, comparison), _word_rows(test, comparison), 40),
        "",
        *_side_by_side(
            _bracket_rows(gold, comparison.gold_outcomes), _bracket_rows(test, comparison.test_outcomes), 32
        ),
        "",
        "========\n",
    ]
    return "\n".join(rows)


def _recall_and_precision(counts: Counts) -> str:
    return f"{percent(counts.matched, counts.gold):6.2f} {percent(counts.matched, counts.test):6.2f}"


def _totals_row(totals: Totals) -> str:
    tags = f"  {totals.words:5d} {totals.correct_tags:5d}   {percent(totals.correct_tags, totals.words):6.2f}"
    if not (totals.gold and totals.test):
        return tags
    brackets = f"{totals.matched:6d} {totals.gold:5d} {totals.test:5d}  {totals.crossing:5d}"
    return f"{'':16}{_recall_and_precision(totals)} {brackets}{tags}"


def _figures(totals: Totals) -> str:
    valid = totals.sentences - totals.errors - totals.skipped
    recall, precision = percent(totals.matched, totals.gold), percent(totals.matched, totals.test)
    figures = {
        "Number of sentence": totals.sentences,
        "Number of Error sentence": totals.errors,
        "Number of Skip  sentence": totals.skipped,
        "Number of Valid sentence": valid,
        "Bracketing Recall": f"{recall:.2f}",
        "Bracketing Precision": f"{precision:.2f}",
        "Bracketing FMeasure": f"{2 * precision * recall / (precision + recall):.2f}"
        if totals.matched
        else "-nan",
        "Complete match": f"{percent(totals.complete, valid):.2f}",
        "Average crossing": f"{totals.crossing / max(valid, 1):.2f}",
        "No crossing": f"{percent(totals.without_crossing, valid):.2f}",
        "2 or less crossing": f"{percent(totals.with_little_crossing, valid):.2f}",
        "Tagging accuracy": f"{percent(totals.correct_tags, totals.words):.2f}",
    }
    return "".join(f"{name:26}= {figure:>6}\n" for name, figure in figures.items())


def _word_rows(line: Line, comparison: Comparison) -> list[str]:
    outcomes = chain(comparison.tag_outcomes, repeat(Outcome.UNSCORED))
    return [
        f"{index:3d} : {outcome:d} : {_padded(tag, 6)}  {_padded(word, 16)}"
        for index, (tag, word, outcome) in enumerate(zip(line.tags, line.words, outcomes, strict=False))
    ]


def _bracket_rows(line: Line, known: list[Outcome]) -> list[str]:
    outcomes = chain(known, repeat(Outcome.UNSCORED))
    return [
        f"{index:3d} : {outcome:d} : {bracket.start:3d}  {bracket.end:3d}  {_padded(bracket.label, 6)}"
        for index, (bracket, outcome) in enumerate(zip(line.brackets, outcomes, strict=False))
    ]


def _side_by_side(left: list[str], right: list[str], gap: int) -> list[str]:
    return [(f"{a}      " if a else " " * gap) + b for a, b in zip_longest(left, right, fillvalue="")]


def _padded(text: str, width: int) -> str:
    """Padded as C pads it, by bytes."""
    text = printable(text)
    return text + " " * (width - len(text.encode()))
