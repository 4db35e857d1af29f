#!/usr/bin/env bash
# Installs and runs the tests. Arguments go to pytest: `scripts/test.sh -m slow` runs the slow ones.
set -euo pipefail
cd "$(dirname "$0")/.."
EXTRAS="[test]" source scripts/install.sh
OMP_NUM_THREADS=1 python -m pytest -q -m "not slow" --numprocesses auto --maxprocesses 4 --dist loadfile "$@"
