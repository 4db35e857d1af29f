import importlib
import sys

import pytest

from span_parser import UsageError
from span_parser.cli.app import main


def uninstall(monkeypatch, extra, module):
    for name in [name for name in sys.modules if name.startswith(f"span_parser.integrations.{extra}")]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, module, None)


def test_without_spacy_the_import_gives_the_command(monkeypatch):
    uninstall(monkeypatch, "spacy", "spacy")
    with pytest.raises(UsageError, match=r"pip install '\.\[spacy\]'"):
        importlib.import_module("span_parser.integrations.spacy")


def test_without_ray_the_program_gives_the_command(monkeypatch, capsys):
    uninstall(monkeypatch, "ray", "ray.data")
    monkeypatch.setenv("RAY_BACKEND_LOG_LEVEL", "fatal")
    with pytest.raises(SystemExit, match="2"):
        main(["ray"])
    assert "pip install '.[ray]'" in capsys.readouterr().err
