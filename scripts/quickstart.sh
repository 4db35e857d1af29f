#!/usr/bin/env bash
# Installs, parses a paragraph, fine-tunes the shipped model on the sample treebank and scores it.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/install.sh

step() { printf '\n== %s\n' "$1"; }

step "Parsing a paragraph with the shipped model, en-small"
span-parser parse --format pretty --text "Owls hunt mice at dusk. They don't need much light, and they rarely miss."

step "Fine-tuning it on the sample treebank (our own sentences, model-labelled)"
span-parser train configs/sample.toml --out runs/quickstart --overwrite

step "Parsing with the fine-tuned model"
span-parser parse --model runs/quickstart --text "The ferry left before we reached the harbour. Who has the tickets?"

step "Scoring it on held-out trees"
span-parser evaluate examples/sample/test.mrg --model runs/quickstart

printf '\nNext: source .venv/bin/activate, then span-parser --help\n'
