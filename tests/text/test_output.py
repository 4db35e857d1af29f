import io
import os
import sys

import pytest

from span_parser import OutputError, UsageError
from span_parser.text.output import open_output, printable


@pytest.fixture
def existing(tmp_path):
    (tmp_path / "out").write_text("old")
    return tmp_path / "out"


def test_a_file_is_replaced_whole_and_keeps_its_permissions(existing):
    existing.chmod(0o600)
    with open_output(existing) as stream:
        print("雨", file=stream, flush=True)
        assert existing.read_text() == "old"
    assert existing.read_bytes() == "雨\n".encode()
    assert existing.stat().st_mode & 0o777 == 0o600
    assert list(existing.parent.iterdir()) == [existing]


@pytest.mark.parametrize("failure", [KeyboardInterrupt, FileNotFoundError])
def test_a_failure_leaves_the_old_file_and_is_not_blamed_on_it(existing, failure):
    with pytest.raises(failure), open_output(existing) as stream:
        stream.write("new")
        raise failure
    assert existing.read_text() == "old"
    assert list(existing.parent.iterdir()) == [existing]


def test_a_link_is_written_through(existing):
    link = existing.with_name("link")
    link.symlink_to(existing)
    with open_output(link) as stream:
        stream.write("new")
    assert link.is_symlink() and existing.read_text() == "new"


def test_an_input_is_never_the_output(existing, monkeypatch):
    existing.with_name("link").symlink_to(existing)
    with existing.open() as redirected:
        monkeypatch.setattr(sys, "stdin", redirected)
        for source in (existing, existing.with_name("link"), "-"):
            with pytest.raises(UsageError, match="also an input"), open_output(existing, [source]):
                pass
    assert existing.read_text() == "old"


def test_devices_and_pipes_are_written_in_place(tmp_path):
    with open_output(os.devnull, [os.devnull]) as stream:
        stream.write("gone")
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)) as source:
        with open_output(tmp_path / "pipe") as stream:
            stream.write("through")
        assert source.read() == "through"


@pytest.mark.parametrize(
    ("name", "cause"), [("a/b", "folder does not exist"), (".", "Is a dir"), ("out/a", "Not a dir")]
)
def test_an_unwritable_place_is_named(existing, name, cause):
    with pytest.raises(OutputError, match=cause), open_output(existing.parent / name):
        pass


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("size", [1, 100_000])
def test_a_full_disk_is_named(size):
    with pytest.raises(OutputError, match="No space left"), open_output("/dev/full") as stream:
        stream.write("x" * size)


def test_a_write_that_fails_halfway_leaves_the_old_file(existing):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    with pytest.raises(OutputError, match="too large"), open_output(existing) as stream:
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
        try:
            stream.write("x" * 100_000)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert existing.read_text() == "old"
    assert list(existing.parent.iterdir()) == [existing]


@pytest.mark.parametrize(("is_terminal", "expected"), [(False, "雨\x1b[2J\n"), (True, "雨\\x1b[2J\n")])
def test_standard_output_is_utf8_and_sends_a_terminal_no_commands(monkeypatch, is_terminal, expected):
    class Sink(io.BytesIO):
        def isatty(self):
            return is_terminal

    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(Sink(), encoding="ascii"))
    with open_output(None) as stream:
        stream.write("雨\x1b[2J\n")
    assert sys.stdout.buffer.getvalue() == expected.encode()


def test_printable_text():
    assert printable("é\x1b[0m\n\u202e") == "é\\x1b[0m\\n\\u202e"
    assert printable("abcdef", 4) == "abc…"
