"""The program: its commands, and how errors and warnings reach the user."""

import importlib
import os
import sys
import warnings

import typer

from span_parser.errors import SpanParserError, UsageError

app = typer.Typer(
    help="Parse sentences into constituency trees; train parsers, score them, and parse with grammars.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


@app.callback()
def _root() -> None:
    pass


for _name in (
    "parse",
    "train",
    "distil",
    "evaluate",
    "evalb",
    "compare",
    "trees",
    "search",
    "chunk",
    "grammar",
    "ray",
):
    if os.path.exists(os.path.join(os.path.dirname(__file__), f"{_name}.py")) or os.path.isdir(
        os.path.join(os.path.dirname(__file__), _name)
    ):
        try:
            importlib.import_module(f"span_parser.cli.{_name}").register(app)
        except Exception as _error:
            print(f"command {_name} is broken: {_error!r}", file=sys.stderr)


def main(arguments: list[str] | None = None) -> None:
    """Run the program and exit: 0 when done, 1 when some input failed, 2 on wrong usage."""
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
        try:
            app(arguments, prog_name="span-parser")
        except SpanParserError as error:
            print(f"error: {error}", file=sys.stderr)
            sys.exit(2 if isinstance(error, UsageError) else 1)
