"""Plain tables for reports."""

from collections.abc import Sequence

from span_parser.text.output import printable


def table(header: Sequence[str], rows: Sequence[Sequence[str | int | float]]) -> str:
    """Text to the left and numbers to the right, with two decimals for floats. No rows give ""."""
    if not rows:
        return ""
    cells = [header, *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    aligners = [str.ljust if isinstance(value, str) else str.rjust for value in rows[0]]
    return "\n".join(
        "  ".join(
            align(cell, width) for align, cell, width in zip(aligners, row, widths, strict=True)
        ).rstrip()
        for row in cells
    )


def _cell(value: str | int | float) -> str:
    return f"{value:.2f}" if isinstance(value, float) else printable(str(value), 40)
