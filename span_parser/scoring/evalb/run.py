"""A run of EVALB: pair the lines, report as it goes, and give up when there are too many errors."""

from collections.abc import Callable, Iterable
from itertools import zip_longest

from span_parser.scoring.evalb.compare import Comparison, Status, align, compare
from span_parser.scoring.evalb.lines import Line, Unreadable, read_line
from span_parser.scoring.evalb.parameters import Parameters
from span_parser.scoring.evalb.report import HEADER, Totals, debug_table, sentence_row, summary

# EVALB repeats its complaint about stray text until the error limit, however high that is set.
_MOST_REPEATS = 20_000


def run_evalb(
    gold_lines: Iterable[str],
    test_lines: Iterable[str],
    parameters: Parameters,
    write: Callable[[str], object],
    complain: Callable[[str], None],
) -> int:
    """Pass the report to `write` and each error line to `complain`. Return EVALB's exit status."""
    errors = _Errors(parameters.max_errors, complain)
    everything, short = Totals(), Totals()
    write(HEADER)
    try:
        for number, (gold_text, test_text) in enumerate(zip_longest(gold_lines, test_lines), 1):
            errors.line = number
            errors_before = errors.count
            if gold_text is None:
                errors.add("Number of lines unmatch (too many lines in test file)")
                break
            gold = errors.read(gold_text, parameters)
            if test_text is None:
                errors.add("Number of lines unmatch (too many lines in gold file)")
                break
            test = errors.read(test_text, parameters)

            comparison = Comparison()
            if not test.words:
                status = Status.SKIPPED
            else:
                if mismatch := align(gold, test, parameters):
                    errors.add(mismatch)
                else:
                    comparison = compare(gold, test, parameters)
                status = Status.VALID if errors.count == errors_before else Status.ERROR

            everything.add(status, comparison)
            if gold.length <= parameters.cutoff:
                short.add(status, comparison)
            write(sentence_row(number, gold.length, status, comparison))
            if parameters.debug > 0:
                write(debug_table(gold, test, comparison))
    except _GivenUp:
        return 1
    write(summary(everything, short, parameters.cutoff))
    return 0


class _GivenUp(Exception):
    pass


class _Errors:
    def __init__(self, limit: int, complain: Callable[[str], None]) -> None:
        self.line = 0
        self.count = 0
        self._limit = limit
        self._complain = complain

    def add(self, message: str) -> None:
        self._complain(f"{self.line} : {message}")
        self.count += 1
        if self.count >= self._limit + 2:
            raise _GivenUp

    def read(self, text: str, parameters: Parameters) -> Line:
        try:
            return read_line(text, parameters, self.add)
        except Unreadable:
            for _ in range(_MOST_REPEATS):
                self.add("Reading sentence")
            raise _GivenUp from None
