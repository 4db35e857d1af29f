"""Encoders, span scorers and checkpoints."""
