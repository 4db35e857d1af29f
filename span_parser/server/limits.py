"""What one request may ask of a server that others share. docs/serve.md lists them."""

MAX_BODY_BYTES = 500_000
MAX_BODY_SECONDS = 10.0

MAX_REQUEST_WORDS = 5_000
MAX_REQUEST_BRACKETS = 15_000
MAX_SENTENCE_WORDS = 300
MAX_SENTENCE_CHARACTERS = 5_000
MAX_K = 20

MAX_PATTERN_CHARACTERS = 2_000
MAX_SEARCH_STEPS = 2_000_000
"""For one tree."""
MAX_SEARCH_SECONDS = 5.0
MAX_MATCHED_NODES = 20_000

MAX_WAITING = 12
MAX_WAIT_SECONDS = 30.0
MAX_CONNECTIONS = 256

ADVICE = "Send less at once, or use the command line, which takes files of any size."
