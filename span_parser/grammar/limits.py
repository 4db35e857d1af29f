"""The limit on the work and memory that one sentence, or one conversion, may take."""

from span_parser.errors import LimitError

DEFAULT_LIMIT = 1_000_000


class Budget:
    """Counts something that grows, and refuses to go on past the limit."""

    def __init__(self, limit: int, what: str, unit: str, advice: str = "") -> None:
        self.limit = limit
        self._left = limit
        self._message = (
            f"{what} grew past the limit of {limit:,} {unit}. {advice}"
            "--limit (`limit=` in Python) raises the limit."
        )

    def spend(self, amount: int = 1) -> None:
        self._left -= amount
        if self._left < 0:
            raise LimitError(self._message)
