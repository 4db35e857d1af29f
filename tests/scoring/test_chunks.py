import random

import pytest

from span_parser import InputError, UsageError
from span_parser.scoring.chunks import score_chunks
from span_parser.trees.iob import ChunkedSentence, chunks_from_iob


def sentences(tag_lists):
    return [
        ChunkedSentence(["w"] * len(tags), ["_"] * len(tags), chunks_from_iob(tags)) for tags in tag_lists
    ]


@pytest.mark.parametrize(("prefixes", "beta"), [("BI", 1), ("BI", 0.5), ("BIES", 2)])
def test_scores_equal_seqevals_even_on_invalid_sequences(prefixes, beta):
    from seqeval.metrics.sequence_labeling import precision_recall_fscore_support

    tags = ["O", *(f"{prefix}-{label}" for prefix in prefixes for label in ("NP", "PP", "VP"))]
    rng = random.Random(0)
    gold = [rng.choices(tags, k=rng.randint(1, 12)) for _ in range(200)]
    predicted = [[tag if rng.random() < 0.7 else rng.choice(tags) for tag in row] for row in gold]
    scores = score_chunks(sentences(gold), sentences(predicted), beta)

    *total, _ = precision_recall_fscore_support(gold, predicted, average="micro", beta=beta)
    assert [scores.precision, scores.recall, scores.f_score] == pytest.approx([100 * x for x in total])
    *_, f_scores, support = precision_recall_fscore_support(gold, predicted, beta=beta)
    assert [counts.f_score for counts in scores.by_label.values()] == pytest.approx(100 * f_scores)
    assert [counts.gold for counts in scores.by_label.values()] == list(support)


def test_the_report():
    scores = score_chunks(
        sentences([["B-NP", "I-NP", "B-VP", "O"]]), sentences([["B-NP", "B-NP", "B-VP", "O"]])
    )
    assert scores.report().split("\n") == [
        "processed 4 tokens with 2 phrases; found: 3 phrases; correct: 1.",
        "accuracy:  75.00%; precision:  33.33%; recall:  50.00%; FB1:  40.00",
        "               NP: precision:   0.00%; recall:   0.00%; FB1:   0.00  2",
        "               VP: precision: 100.00%; recall: 100.00%; FB1: 100.00  1",
    ]
    assert scores.as_dict()["f1"] == 40
    assert score_chunks([], []).f_score == 0


@pytest.mark.parametrize("predicted", [[["O"]], [["O"], ["O", "O"]]])
def test_other_sentences_are_refused(predicted):
    with pytest.raises(InputError, match="sentence 2 differs"):
        score_chunks(sentences([["O"], ["O"]]), sentences(predicted))


@pytest.mark.parametrize("beta", [0, -1, float("nan")])
def test_beta_must_be_positive(beta):
    with pytest.raises(UsageError, match="above 0"):
        score_chunks([], [], beta)
