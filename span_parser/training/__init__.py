"""Training, fine-tuning and distilling parsers."""
