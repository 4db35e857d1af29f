"""`span-parser parse`."""

import re
import warnings
from typing import TYPE_CHECKING, Annotated, Any

import typer

from span_parser.cli.answers import Answers
from span_parser.cli.formats import (
    Binarise,
    BinariseOption,
    Format,
    FormatOption,
    chosen_format,
    read_head_rules,
)
from span_parser.cli.inputs import AbbreviationsOption, ColumnOption, Inputs, KindOption, TextOption
from span_parser.cli.options import (
    Device,
    Encoding,
    Engine,
    Files,
    HeadRulesFile,
    Model,
    Output,
    Precision,
    Style,
)
from span_parser.cli.parses import ParsePrinter
from span_parser.errors import SpanParserWarning, UsageError
from span_parser.text.languages.identify import ENGLISH_CONVENTIONS
from span_parser.trees.tree import Tree

if TYPE_CHECKING:
    from span_parser.inference.constraints import Constraint
    from span_parser.inference.input_sentence import InputSentence

_SPAN = "START:END[:LABEL]"


def parse(
    files: Files = None,
    text: TextOption = None,
    model: Model = None,
    device: Device = "auto",
    engine: Engine = "auto",
    precision: Precision = "auto",
    kind: KindOption = None,
    column: ColumnOption = None,
    abbreviations: AbbreviationsOption = None,
    format: FormatOption = None,
    k_best: Annotated[
        int | None, typer.Option(min=1, metavar="K", help="The K best trees, with their probabilities.")
    ] = None,
    minimum_risk: Annotated[
        bool, typer.Option("--minimum-risk", help="Keep the constituents more likely right than wrong.")
    ] = False,
    confidence: Annotated[
        bool, typer.Option("--confidence", help="Show confidences in SVG. JSON always has them.")
    ] = False,
    require: Annotated[
        list[str] | None, typer.Option(metavar=_SPAN, help="Words START to END-1 must be a constituent.")
    ] = None,
    forbid: Annotated[
        list[str] | None, typer.Option(metavar=_SPAN, help="Words START to END-1 must not be one.")
    ] = None,
    function_tags: Annotated[
        bool, typer.Option("--function-tags", help="Add function tags to the labels, as in NP-SBJ.")
    ] = False,
    style: Annotated[
        Style | None,
        typer.Option(metavar="penn", help="Give the tokens, tags and labels of the 1995 Penn Treebank."),
    ] = None,
    binarise: BinariseOption = None,
    head_rules: HeadRulesFile = None,
    output: Output = None,
    encoding: Encoding = None,
) -> None:
    """Parse text, documents or tables into trees."""
    from span_parser.text.output import open_output

    format = chosen_format(format, output)
    if k_best and minimum_risk:
        raise UsageError("--minimum-risk gives one tree, so it cannot go with --k-best. Choose one.")
    if confidence and format not in (Format.svg, Format.json):
        raise UsageError(f"--format {format} has no place for confidences. Use json or svg.")
    required, forbidden = _constraints("--require", require), _constraints("--forbid", forbid)
    rules = read_head_rules(head_rules, format, binarise)
    inputs = Inputs(files, text, kind, encoding, column, abbreviations=abbreviations)

    with open_output(output, [*inputs.files, *filter(None, [head_rules, abbreviations])]) as stream:
        from span_parser.inference.request import convention_of
        from span_parser.parser import load

        parser = load(model, device, engine, precision)
        if binarise is Binarise.head and not rules and parser.convention not in ENGLISH_CONVENTIONS:
            raise UsageError(
                "the default head rules are for English, and this model is not. Pass --head-rules."
            )
        if (k_best or format is Format.json) and not parser.probabilistic:
            message = "this model's margin loss (span-mlp) gives no probabilities, so none are printed."
            warnings.warn(message, SpanParserWarning, stacklevel=1)
        rated = confidence or (format is Format.json and parser.probabilistic)

        options: dict[str, Any] = {"confidence": rated, "function_tags": function_tags, "style": style}
        options |= {"k": k_best} if k_best else {"minimum_risk": minimum_risk}

        def solve(sentences: list["InputSentence"]) -> list[list[Tree]]:
            if len(sentences) == 1 and sentences[0].tokens:  # whose errors need no sentence's number
                one: dict[str, Any] = options | {
                    "sentence": sentences[0],
                    "require": required,
                    "forbid": forbidden,
                }
                return [parser.k_best(**one) if k_best else [parser.parse(**one)]]
            each: dict[str, Any] = options | {
                name: [spans if sentence.tokens else [] for sentence in sentences]
                for name, spans in (("require", required), ("forbid", forbidden))
                if spans
            }
            if k_best:
                return parser.k_best_sents(sentences, **each)
            return [[tree] for tree in parser.parse_sents(sentences, **each)]

        solve([])  # what the model cannot give is refused once, and not for each sentence

        def solve_and_binarise(sentences: list["InputSentence"]) -> list[list[Tree]]:
            return [
                [tree.binarise(binarise.value, rules) if binarise else tree for tree in trees]
                for trees in solve(sentences)
            ]

        answers = Answers(inputs, parser, stream, convention_of(parser.convention, style))
        ParsePrinter(format, rules, bool(k_best), len(inputs.files) > 1).write(
            answers.of(solve_and_binarise), stream
        )
    answers.exit_if_failed()


def _constraints(option: str, values: list[str] | None) -> list["Constraint"]:
    constraints: list[Constraint] = []
    for value in values or []:
        if not (match := re.fullmatch(r"([0-9]{1,9}):([0-9]{1,9})(?::(.+))?", value)):
            raise UsageError(f"{option} {value!r}: expected {_SPAN}, such as 0:2:NP for the first two words.")
        start, end = int(match[1]), int(match[2])
        constraints.append((start, end, match[3]) if match[3] else (start, end))
    return constraints


def register(app: typer.Typer) -> None:
    app.command()(parse)
