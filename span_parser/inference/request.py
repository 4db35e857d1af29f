"""What a caller asks of a parser beyond the sentences, checked against what the model can give."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from span_parser.checkpoint.output_spec import OutputSpec
from span_parser.errors import UsageError
from span_parser.inference.building import build_trees, with_function_tags
from span_parser.inference.constraints import Constraints
from span_parser.inference.engine import EncodedBatch, Engine
from span_parser.inference.input_sentence import InputSentence
from span_parser.inference.span_chart import MAX_CHART_WORDS, Chart, check_chart_size
from span_parser.inference.span_scores import minimum_risk
from span_parser.text.languages.identify import ENGLISH_CONVENTIONS
from span_parser.trees.pairs import split_pairs, splitting_spans
from span_parser.trees.penn import in_penn_style
from span_parser.trees.tree import Tree

Style = Literal["penn"] | None


@dataclass(frozen=True)
class Request:
    outputs: OutputSpec
    confidence: bool = False
    minimum_risk: bool = False
    function_tags: bool = False
    style: Style = None
    k: int | None = None
    """How many trees to rank. None asks for the plain best tree."""

    def __post_init__(self) -> None:
        if self.confidence or self.minimum_risk:
            need_probabilities(self.outputs, "confidence" if self.confidence else "minimum-risk decoding")
        if self.function_tags and not self.outputs.gives_function_tags:
            raise UsageError(
                "this model gives no function tags. Leave them out, or use a model trained with "
                "function_tagger = true."
            )
        convention_of(self.outputs.convention, self.style)

    @property
    def convention(self) -> str:
        return convention_of(self.outputs.convention, self.style)

    def answer(
        self, engine: Engine, block: Sequence[InputSentence], constraints: Sequence[Constraints | None]
    ) -> list[list[Tree]]:
        """Each sentence's trees: one, or up to `k`. A sentence of no words has one tree of none."""
        worded = [index for index, sentence in enumerate(block) if sentence.tokens]
        for index in worded:
            if self.k or self.minimum_risk or constraints[index]:
                check_chart_size(block[index])

        def job(rows: list[int], batch: EncodedBatch) -> list[list[Tree]]:
            places = [worded[row] for row in rows]
            found = self._decoded([block[i] for i in places], [constraints[i] for i in places], batch)
            return self._finished(found, batch)

        answers = iter(engine.run([block[index].tokens for index in worded], job))
        return [next(answers) if sentence.tokens else [Tree((), (), ())] for sentence in block]

    def _decoded(
        self, sentences: list[InputSentence], constraints: list[Constraints | None], batch: EncodedBatch
    ) -> list[list[Tree]]:
        def chart(row: int) -> Chart:
            return Chart(sentences[row], batch, row, self.outputs, constraints[row])

        if self.k:
            return [chart(row).k_best(self.k, self.confidence) for row in range(len(sentences))]
        found = minimum_risk(batch) if self.minimum_risk else batch.best(self.confidence)
        if not self.confidence:
            found = found._replace(confidences=None)
        trees = build_trees(sentences, batch, found, self.outputs)
        for row, rules in enumerate(constraints):
            if whole := self._keeping_parentheses_whole(trees[row]):
                mended = Chart(sentences[row], batch, row, self.outputs, whole)
                trees[row] = mended.best(self.confidence, self.minimum_risk)
            if rules and not rules.met_by(trees[row]):
                trees[row] = chart(row).best(self.confidence, self.minimum_risk)
            elif rules and self.confidence:
                trees[row] = chart(row).rated(trees[row])
        return [[tree] for tree in trees]

    def _keeping_parentheses_whole(self, tree: Tree) -> Constraints | None:
        """Constraints to decode again under, for the rare tree that splits a pair of brackets."""
        tokens = tree.tokens
        if self.outputs.whole_parentheses and len(tokens) <= MAX_CHART_WORDS and split_pairs(tree):
            return Constraints((), splitting_spans(tokens), len(tokens), self.outputs.labels)
        return None

    def _finished(self, found: list[list[Tree]], batch: EncodedBatch) -> list[list[Tree]]:
        if self.function_tags and self.outputs.suffixes:
            rows = [row for row, trees in enumerate(found) for _ in trees]
            flat = [tree for trees in found for tree in trees]
            tagged = iter(with_function_tags(flat, rows, batch, self.outputs))
            found = [[next(tagged) for _ in trees] for trees in found]
        return [list(map(in_penn_style, trees)) for trees in found] if self.style else found


def convention_of(own: str, style: str | None) -> str:
    """How text is cut into tokens for this style, by a model whose own convention is `own`."""
    if style is None:
        return own
    if style != "penn":
        raise UsageError(f'unknown style {style!r}. Choose "penn", or None for the model\'s own.')
    if own not in ENGLISH_CONVENTIONS:
        raise UsageError("the Penn style is for English, and this model is not. Choose another with --model.")
    return "penn"


def need_probabilities(outputs: OutputSpec, what: str) -> None:
    if not outputs.probabilistic:
        raise UsageError(
            f"{what} needs probabilities, and this model's margin loss (span-mlp) gives none. "
            'Use a model trained with scorer = "biaffine".'
        )
