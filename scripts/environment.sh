# shellcheck shell=bash
# Functions that the other scripts share. Source it from the checkout. PYTHON names the interpreter.

# Without PEP 517, pip before 23.1 cannot build seqeval, which has no wheel.
pip_quietly() { PIP_USE_PEP517=1 python -m pip --quiet --disable-pip-version-check "$@"; }

# Makes a virtual environment in the folder if there is none, activates it, and installs torch.
# Further arguments go to pip.
make_environment() {
    local python=${PYTHON:-python3} scripts=bin
    if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
        echo "span-parser needs Python 3.11 or later. Set PYTHON to one, as in PYTHON=python3.12." >&2
        exit 1
    fi
    [[ $OSTYPE == msys* || $OSTYPE == cygwin* ]] && scripts=Scripts
    [ -x "$1/$scripts/pip" ] || "$python" -m venv "$1"
    # shellcheck source=/dev/null
    source "$1/$scripts/activate"
    # Torch goes first and alone, so that no other package picks its build.
    pip_quietly install --constraint constraints.txt "${@:2}" torch
}

# The same in a new folder, $scratch, which is removed when the script ends.
make_scratch_environment() {
    scratch=$(mktemp -d)
    trap 'cd /; rm -rf "$scratch"' EXIT
    # Compiling only the modules that get imported saves minutes.
    unset PYTHONPATH PYTHONDONTWRITEBYTECODE
    make_environment "$scratch/venv" --no-compile
}

# Into a new folder, so that nothing left over from an earlier build can stand in for a missing file.
copy_tracked_files() {
    mkdir "$1"
    git ls-files | tar -cf - -T - | tar -xf - -C "$1"
}

# Runs a command, whose output must hold the first argument.
expect() {
    local wanted=$1 output
    shift
    echo "\$ $*"
    output=$("$@")
    [[ $output == *"$wanted"* ]] || { printf 'Expected "%s" in:\n%s\n' "$wanted" "$output" >&2; exit 1; }
}

run_quick_tests() {
    OMP_NUM_THREADS=1 python -m pytest -q -m "not slow" --numprocesses auto --maxprocesses 4 --dist loadfile "$@"
}
