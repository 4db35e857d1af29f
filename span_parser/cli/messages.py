"""Errors, warnings and notes, on standard error."""

import sys

from span_parser.text.output import printable


def tell(kind: str, message: object) -> None:
    """Print `kind: message`, with nothing in it that a terminal would obey."""
    print(f"{kind}:", "\n".join(map(printable, str(message).split("\n"))), file=sys.stderr)
