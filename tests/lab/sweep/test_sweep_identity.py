"""Which edits change a cell's identity. Nothing runs here."""

import functools
import shutil
import sys
import threading

import pytest
from sweep_kit import HEADER, plugin, queue, spec
from sweep_kit import own_registry as own_registry

import splab
from splab.engine import own_files
from splab.lab.sweep import parts
from splab.lab.sweep.spec import read_spec


def identities(**settings):
    tasks = read_spec(spec(**settings))
    return {f"{task.strategy.name} {task.queue.name}": task.identity["id"] for task in tasks}


def changed(before, after):
    return {name for name in before if before[name] != after[name]}


def typed(source, name="Mine"):
    """The class that a notebook's cell defines."""
    scope = {"__name__": "__main__", "__file__": "cell"}
    exec(HEADER + source, scope)
    return scope[name]


def test_an_edit_changes_only_the_parts_that_it_can_affect(tmp_path):
    path = plugin(tmp_path, one="x = 1", two="x = 2")
    settings = {"plugins": [path], "queues": ["one", "two", "binary"]}
    first = identities(**settings)
    plugin(tmp_path, one="x = 1", two="x = 3", three="pass")
    second = identities(**settings)
    assert changed(first, second) == {"greedy two"}
    path.write_text(path.read_text() + "sys.setrecursionlimit(sys.getrecursionlimit())\n")
    assert changed(second, identities(**settings)) == {"greedy one", "greedy two"}


@pytest.mark.filterwarnings("ignore:.*takes the name")
def test_moving_a_plug_in_changes_nothing(tmp_path):
    (tmp_path / "a").mkdir()
    source = "from splab.queues.list import UnsortedList\n" + queue("one")
    (tmp_path / "a" / "q.py").write_text(source)
    shutil.copytree(tmp_path / "a", tmp_path / "b")
    here, there = (identities(plugins=tmp_path / name / "q.py", queues="one") for name in "ab")
    assert here == there


def test_an_edit_to_a_file_that_a_plug_in_imports_is_seen(tmp_path):
    (tmp_path / "q.py").write_text(
        HEADER + "import sweep_helper\n" + queue("one", "sweep_helper.f()")
    )
    found = []
    for body in "pass", "return 12":
        (tmp_path / "sweep_helper.py").write_text(f"def f():\n    {body}\n")
        found.append(identities(plugins=tmp_path / "q.py", queues="one"))
        del sys.modules["sweep_helper"]
    assert changed(*found) == {"greedy one"}


@pytest.mark.parametrize(
    "template",
    [
        queue("mine", "self.x = @"),
        "TABLE = {'a': [@]}" + queue("mine", "TABLE['a']"),
        "def f(x=@): pass" + queue("mine", "f()"),
        "class Helper:\n    def __init__(self): self.x = @" + queue("mine", "Helper()"),
        "import functools\n@functools.cache\ndef f(): return @" + queue("mine", "f()"),
        "import numpy\nA = numpy.arange(5000) * (numpy.arange(5000) != 2000 + @)"
        + queue("mine", "A"),
    ],
)
def test_a_class_without_a_file_is_known_by_all_that_it_uses(template):
    def identity(value, more=""):
        source = template.replace(" @", f" {value}").replace("=@", f"={value}")
        return identities(queues=typed(more + source.replace("[@]", f"[{value}]")))

    assert identity(1) == identity(1, more="\n\nUNUSED = 5\n")
    assert identity(1) != identity(2)


@pytest.mark.parametrize("outer", ["tlg(inner=mine)", "outer"])
def test_a_strategy_is_known_by_the_one_inside_it(outer):
    found = []
    for value in 1, 2:
        source = f"import splab\nclass Mine(splab.Greedy):\n    knob = {value}\n"
        splab.register(typed(source))
        splab.register(typed("import splab\nclass Outer(splab.Tlg):\n    inner = 'mine'", "Outer"))
        found.append(list(identities(strategies=[outer, "tlg"]).values()))
    assert [before == after for before, after in zip(*found, strict=True)] == [False, True]


def test_an_edit_to_a_built_in_part_changes_the_cells_that_use_it(monkeypatch):
    settings = {"strategies": ["fifo", "greedy", "tlg"], "queues": "binary"}
    before, text = identities(**settings), parts.text_of
    monkeypatch.setattr(parts, "text_of", lambda path: text(path) + b"#" * ("greedy" in path))
    assert changed(before, identities(**settings)) == {"greedy binary", "tlg binary"}
    monkeypatch.setattr(own_files, "text_of", lambda path: text(path) + b"#" * ("scan.py" in path))
    assert changed(before, identities(**settings)) == set(before)


def test_a_library_outside_the_usual_folders_is_not_taken_for_the_users_code(tmp_path, monkeypatch):
    for name in "sweep_library/__init__.py", "sweep_library-1.dist-info/RECORD", "beside.py":
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("import threading\nLOCK = threading.Lock()\n")
    (tmp_path / "sweep_library-1.dist-info/RECORD").write_text("sweep_library/__init__.py,,\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert identities(queues=typed("import sweep_library" + queue("mine", "sweep_library.LOCK")))
    with pytest.raises(splab.InputError, match="cannot send mine"):
        identities(queues=typed("import beside" + queue("mine", "beside.LOCK")))


def test_two_classes_of_one_name_are_refused():
    with pytest.raises(splab.InputError, match="two classes are named 'mine'"):
        identities(queues=[typed(queue("mine")), typed(queue("mine", "x = 1"))])


def test_a_class_that_cannot_travel_is_refused_with_the_cause():
    cls = typed(queue("mine"))
    cls.lock = threading.Lock()
    with pytest.raises(splab.InputError, match=r"cannot send mine to a worker.*lock"):
        identities(queues=cls)


class Hintless(splab.BinaryHeap):
    upcoming = splab.Queue.upcoming


class Interpreted(splab.BinaryHeap):
    compilable = False


@pytest.mark.slow
def test_a_queue_without_the_hint_takes_it_from_its_compiled_rivals_alone(tmp_path):
    out, both = tmp_path / "out.jsonl", ["python", "compiled"]
    assert [cell.hints for cell in splab.sweep(spec(engine=both), out)] == [None, True]
    found = splab.sweep(spec(engine=both, queues=["binary", Hintless]), out)
    assert (found.kept, [cell.hints for cell in found]) == (1, [None, None, False, False])


@pytest.mark.slow
def test_the_rivals_of_an_interpreted_plug_in_run_interpreted_too(tmp_path):
    mixed = spec(n=[16, 12_000], engine="auto", queues=["binary", Interpreted])
    found = splab.sweep(mixed, tmp_path / "out.jsonl")
    engines = [(cell.nodes, cell.engine) for cell in found if cell.queue == "binary"]
    assert engines == [(16, "python"), (12_000, "compiled"), (12_000, "python")]
    assert splab.sweep(mixed, tmp_path / "out.jsonl").kept == len(found) == 5


def test_a_family_in_a_plug_in_travels_and_an_edit_runs_its_cells_again(tmp_path, monkeypatch):
    monkeypatch.setitem(splab.core.registry.families, "path", None)  # so that it is taken out again
    text = "import splab\n@splab.register\ndef path(n, seed, extra=0):\n"
    text += "    return [(f'v{i}', f'v{i + 1}', 1) for i in range(n + extra - 1)]\n"
    graphs = [{"family": "path", "n": 5, "extra": [0, 2], "source": "v1"}]
    both = spec(graphs=[*graphs, {"family": "rand-4", "n": 16}], plugins=tmp_path / "p.py")
    found = []
    for edit in text, text, text.replace("- 1", "+ 10"):
        (tmp_path / "p.py").write_text(edit)
        cells = splab.sweep(both, tmp_path / "out.jsonl")
        found.append((cells.ran, [cell.counters["scans"] for cell in cells]))
    assert found == [(3, [4, 6, 16]), (0, [4, 6, 16]), (2, [15, 17, 16])]


def test_a_function_is_a_family_and_its_error_fails_only_its_cells():
    def star(n, seed, leaves=1):
        return [(0, leaf, 1 // (n - 3)) for leaf in range(1, leaves * n)]

    bad, good = splab.sweep(spec(graphs={"family": functools.partial(star, leaves=2), "n": [3, 4]}))
    assert (bad.status, good.graph["family"], good.nodes) == ("failed", "star", 8)
    assert "ZeroDivisionError" in bad.message
