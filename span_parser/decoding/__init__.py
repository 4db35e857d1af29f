"""Exact, batched decoding of span scores: tensors in, spans out."""

from span_parser.decoding.cky import Trees, best_trees, log_partition, marginals

__all__ = ["Trees", "best_trees", "log_partition", "marginals"]
