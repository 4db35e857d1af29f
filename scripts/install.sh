# Sourced by the other scripts, from the checkout: makes .venv, installs into it and activates it.
# EXTRAS names the extras, as in "[test]". PYTHON names the interpreter.
python="${PYTHON:-python3}"
if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
    echo "span-parser needs Python 3.11 or later. Set PYTHON to one, as in PYTHON=python3.12." >&2
    exit 1
fi
[ -x .venv/bin/pip ] || "$python" -m venv .venv
source .venv/bin/activate
echo "Installing into .venv; the first time takes a few minutes." >&2
install=(python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt)
# Torch goes first and alone, so that no other package picks its build.
"${install[@]}" torch
"${install[@]}" --editable ".${EXTRAS:-}"
