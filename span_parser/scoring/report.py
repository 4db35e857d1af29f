"""What `evaluate` reports: first as data, which is its JSON, and then as text made from that data."""

from collections.abc import Sequence
from typing import Any

from span_parser.scoring.scores import BracketCounts, Scores
from span_parser.scoring.significance import f1_interval, paired_difference
from span_parser.text.output import printable
from span_parser.text.table import table

_CONFUSIONS_SHOWN = 10
_WORDS_SHOWN = 12


def report_from_scores(scores: Scores, baseline: Scores | None = None) -> dict[str, Any]:
    """Every figure, unrounded. Rates are in percent."""
    report = {
        **_figures(scores.brackets),
        "f1_interval": f1_interval(scores),
        "sentences": len(scores.sentences),
        "exact_match": scores.exact_match,
        "average_crossing": scores.average_crossing,
        "no_crossing": scores.no_crossing,
        "tagging_accuracy": scores.tagging_accuracy,
        "settings": str(scores.conventions),
        "by_length": {
            band: {**_figures(part.brackets), "sentences": len(part.sentences)}
            for band, part in scores.by_length().items()
        },
        "by_label": {label: _figures(counts) for label, counts in scores.by_label().items()},
        "confusions": [
            {"gold": gold, "predicted": predicted, "count": count}
            for gold, predicted, count in scores.confusions()
        ],
    }
    if baseline is not None:
        difference = paired_difference(scores, baseline)
        report["baseline"] = {
            **_figures(baseline.brackets),
            "difference": difference.f1,
            "difference_interval": difference.interval,
            "p_value": difference.p_value,
        }
    return report


def text_from_report(report: dict[str, Any]) -> str:
    """The report for reading, with the headline figures first."""
    sections = [
        _headline(report),
        table(
            ["Length", "Sentences", "Precision", "Recall", "F1"],
            [[band, row["sentences"], *_rates(row)] for band, row in report["by_length"].items()],
        ),
        table(
            ["Label", "Gold", "Predicted", "Precision", "Recall", "F1"],
            [
                [label, row["gold_brackets"], row["predicted_brackets"], *_rates(row)]
                for label, row in report["by_label"].items()
            ],
        ),
        table(
            ["Gold label", "Predicted as", "Times"],
            [list(confusion.values()) for confusion in report["confusions"][:_CONFUSIONS_SHOWN]],
        ),
        *map(_sentence, report.get("worst", ())),
    ]
    return "\n\n".join(filter(None, sections))


def _figures(counts: BracketCounts) -> dict[str, Any]:
    return {
        "precision": counts.precision,
        "recall": counts.recall,
        "f1": counts.f1,
        "matched_brackets": counts.matched,
        "gold_brackets": counts.gold,
        "predicted_brackets": counts.predicted,
    }


def _rates(row: dict[str, Any]) -> list[float]:
    return [row["precision"], row["recall"], row["f1"]]


def _headline(report: dict[str, Any]) -> str:
    matched = report["matched_brackets"]
    lines = [
        ("F1", f"{report['f1']:.2f}", "95% interval {:.2f} to {:.2f}".format(*report["f1_interval"])),
        (
            "Precision",
            f"{report['precision']:.2f}",
            f"{matched} of {report['predicted_brackets']} predicted brackets",
        ),
        ("Recall", f"{report['recall']:.2f}", f"{matched} of {report['gold_brackets']} gold brackets"),
        ("Exact match", f"{report['exact_match']:.2f}", ""),
        ("No crossing", f"{report['no_crossing']:.2f}", ""),
        ("Average crossing", f"{report['average_crossing']:.2f}", ""),
        ("Tagging accuracy", f"{report['tagging_accuracy']:.2f}", ""),
        ("Sentences", str(report["sentences"]), _left_out(report["left_out"])),
    ]
    if baseline := report.get("baseline"):
        interval = "95% interval {:+.2f} to {:+.2f}".format(*baseline["difference_interval"])
        lines += [
            ("Baseline F1", f"{baseline['f1']:.2f}", ""),
            ("Difference", f"{baseline['difference']:+.2f}", f"{interval}; p = {baseline['p_value']:.4f}"),
        ]
    text = "".join(f"{name:17}{figure:>7}  {note}".rstrip() + "\n" for name, figure, note in lines)
    return f"{text}Settings: {printable(report['settings'])}"


def _left_out(counts: dict[str, int]) -> str:
    reasons = [f"{count} {reason.replace('_', ' ')}" for reason, count in counts.items() if count]
    return f"gold trees left out: {', '.join(reasons)}" if reasons else ""


def _sentence(sentence: dict[str, Any]) -> str:
    tokens = sentence["tokens"]
    lines = [
        f"Sentence {sentence['sentence']} ({sentence['place']}), F1 {sentence['f1']:.2f}",
        f"  {' '.join(tokens)}",
    ]
    for kind in ("missing", "extra"):
        for bracket in sentence[kind]:
            start, end = bracket["start"], bracket["end"]
            lines.append(f"  {kind:8}{bracket['label']} {start}-{end}: {_words(tokens[start:end])}")
    return "\n".join(map(printable, lines))


def _words(tokens: Sequence[str]) -> str:
    half = _WORDS_SHOWN // 2
    return " ".join(tokens if len(tokens) <= _WORDS_SHOWN else [*tokens[:half], "…", *tokens[-half:]])
