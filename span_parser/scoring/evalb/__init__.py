"""A replacement for EVALB (Sekine and Collins) that keeps its report, its error lines and its quirks."""

from span_parser.scoring.evalb.parameters import Parameters
from span_parser.scoring.evalb.run import run_evalb

__all__ = ["Parameters", "run_evalb"]
