"""Parsing on Ray Data: many processes or machines, each with one copy of the model."""

from span_parser.errors import import_extra

import_extra("ray.data", "ray")

from span_parser.integrations.ray.cluster import connect  # noqa: E402
from span_parser.integrations.ray.datasets import parse_dataset  # noqa: E402

__all__ = ["connect", "parse_dataset"]
