"""The packed forest that every algorithm returns, and what is computed from it."""
