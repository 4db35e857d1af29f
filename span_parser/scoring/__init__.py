"""Scoring predicted trees against gold trees."""

from span_parser.scoring.scores import Scores, score_trees
from span_parser.scoring.sentence import COLLINS, SPMRL, Conventions

__all__ = ["COLLINS", "SPMRL", "Conventions", "Scores", "score_trees"]
