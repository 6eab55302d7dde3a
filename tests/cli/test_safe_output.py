"""No command writes over an input, and a label stays text wherever it is written."""

import csv
import io
import os
import sys
from pathlib import Path

import pytest

import splab
from splab.cli import main

ARCS = "from,to,weight\na,b,2\nb,c,1\n"
SPEC = 'plugins = ["named.py"]\n[[graphs]]\nfile = "g.c*"\nsource = "a"\n'


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    for name, text in {"g.csv": ARCS, "s.toml": SPEC, "part.py": "", "named.py": ""}.items():
        Path(name).write_text(text)
    splab.trace("g.csv", "a").recording.save("r.npz")
    return tmp_path


def refused(command, victim, capsys):
    before = Path(victim).read_bytes()
    status = main(command.split())
    said = capsys.readouterr().err
    return status == 2 and "is the input" in said and Path(victim).read_bytes() == before


@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize(
    ("command", "victim", "output"),
    [
        ("solve g.csv -s a -o", "g.csv", "x.csv"),
        ("solve g.csv -s a --plugin part.py -o", "part.py", "x.txt"),
        ("trace g.csv -s a -o", "g.csv", "x.csv"),
        ("trace g.csv -s a --record", "g.csv", "x.npz"),
        ("trace r.npz --plot", "r.npz", "x.png"),
        ("compare g.csv --source a --report", "g.csv", "x.html"),
        ("compare g.csv --source a --peers scipy,part.py:f --report", "part.py", "x.html"),
        ("scaling --plugin part.py -o", "part.py", "x.md"),
        ("sweep s.toml -o", "s.toml", "x.jsonl"),
        ("sweep s.toml -o", "g.csv", "x.jsonl"),
        ("sweep s.toml --report", "g.csv", "x.html"),
        ("sweep s.toml --plot", "named.py", "x.png"),
    ],
)
def test_no_command_writes_over_an_input(folder, capsys, link, command, victim, output):
    link(victim, output)
    assert refused(f"{command} {output}", victim, capsys)


@pytest.mark.parametrize("spelling", ["g.csv", "./g.csv", "gone/../g.csv", "~/g.csv", "{}//g.csv"])
def test_no_spelling_of_a_path_hides_an_input(folder, capsys, spelling):
    assert refused(f"solve g.csv -s a -o {spelling.format(folder)}", "g.csv", capsys)
    assert refused(f"solve {spelling.format(folder)} -s a -o g.csv", "g.csv", capsys)


def test_a_redirected_stream_counts_as_its_file(folder, capsys, monkeypatch):
    with open("g.csv") as stdin, monkeypatch.context() as patch:
        patch.setattr(sys, "stdin", stdin)
        assert refused("solve - -s a -o g.csv", "g.csv", capsys)
    with open("g.csv", "a") as stdout, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stdout)
        assert refused("solve g.csv -s a", "g.csv", capsys)


def test_an_earlier_result_may_be_replaced(folder):
    Path("out.csv").write_text("old")
    assert main(["solve", "g.csv", "-s", "a", "-o", "out.csv"]) == 0
    assert Path("out.csv").read_text().startswith("node,")


LABELS = {
    "x\r=1+1": '"x\r=1+1"',
    ";=1+1": '";=1+1"',
    "a\t@b": '"a\t@b"',
    "-2+3": "'-2+3",
    "\x1b[2Jy": r"'\x1b[2Jy",
    "\x9b1m\x07": r"'\x9b1m\x07",
    r"\x1b": r"'\x5cx1b",
}


@pytest.mark.parametrize("command", ["solve", "trace"])
def test_each_command_writes_a_label_as_text(folder, command):
    splab.write([("a", label, 1) for label in LABELS], "odd.csv")
    assert splab.read("odd.csv").nodes == ["a", *LABELS]
    assert main([command, "odd.csv", "-s", "a", "-o", "out.csv"]) == 0
    written = Path("out.csv").read_bytes().decode()
    assert all(f"{cell}," in written for cell in LABELS.values())
    assert not {"\x1b", "\x9b", "\x07"} & set(written)
    assert len(set(map(len, csv.reader(io.StringIO(written, newline=""))))) == 1


def test_a_comparison_writes_a_name_as_text():
    graphs = {label: splab.as_graph([("a", "b", 1)]) for label in LABELS}
    found = splab.compare(graphs, "a", strategies="fifo", queues="default", repeats=1)
    assert all(f"{cell}," in found.to_csv() for cell in LABELS.values())


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize("command", ["solve", "trace"])
@pytest.mark.parametrize("format", ["table", "csv", "json"])
def test_a_label_cannot_drive_a_terminal(folder, monkeypatch, command, format):
    splab.write([("a", label, 1) for label in [*LABELS, "\u202egnp"]], "odd.csv")
    monkeypatch.setattr(sys, "stdout", Terminal())
    monkeypatch.setenv("TERM", "dumb")
    assert main([command, "odd.csv", "-s", "a", "--format", format]) == 0
    shown = sys.stdout.getvalue()
    assert "gnp" in shown and not {"\x1b", "\x9b", "\r", "\u202e"} & set(shown)


@pytest.mark.parametrize(
    "command", ["solve", "solve --format csv", "trace", "trace --format latex"]
)
def test_any_label_is_written_in_a_narrow_encoding(folder, monkeypatch, capsys, command):
    splab.write([("a", "Łódź", 1)], "odd.csv")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert main([*command.split(), "odd.csv", "-s", "a"]) == 0
    sys.stdout.flush()
    written = sys.stdout.buffer.getvalue().decode("cp1252")
    assert r"\u0141ód\u017a" in written and r"\u2192" not in written
    assert "PYTHONIOENCODING=utf-8" in capsys.readouterr().err
