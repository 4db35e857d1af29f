"""The trees that a run learns from: read, repaired, rewritten and planned into batches."""
