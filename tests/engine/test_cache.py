"""The cache runs the code that was asked for, and loads it without Numba."""

import importlib
import math
import os
import pickle
import platform
import random
import shutil
import signal
import subprocess
import sys
import types
from pathlib import Path

import numpy as np
import pytest

import splab
from splab.core import compiling
from splab.core.part import Part
from splab.engine import Runner, cache, linking, loading, own_files
from splab.engine.layout import Layout
from splab.lab.sweep.parts import library_digest

SOURCE = """
import enum
import numpy
LIMIT = 1
TABLE = numpy.array([10000])
class Mode(enum.Enum):
    FAST = 100000
def helper():
    return 10
class Base:
    SCALE = 100
    def inherited(self):
        return 1000
class Thing(Base):
    def __init__(self):
        self.field = 7
    def never_called(self):
        return 8
def run(thing):
    return LIMIT + helper() + thing.SCALE + thing.inherited() + TABLE[0] + Mode.FAST.value
"""


def typed(text=SOURCE, **scope):
    exec(text, scope)
    return scope


def digest_in(scope):
    return loading.digest_of(scope["run"], Layout([scope["Thing"]()]))


def run_in(scope):
    return Runner("compiled").bind(scope["run"], scope["Thing"]())()


@pytest.fixture
def fresh_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SPLAB_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(loading, "_loaded", {})
    return tmp_path / "cache"


def python(script, **settings):
    command = [sys.executable, "-c", script]
    return subprocess.check_output(command, env=os.environ | settings, text=True, timeout=200)


@pytest.mark.parametrize("scope", [{}, {"__name__": "sched"}, {"__name__": "splab.queues.binary"}])
@pytest.mark.parametrize(
    "old", ["LIMIT = 1", "return 10", "SCALE = 100", "return 1000", "[10000])", "FAST = 100000"]
)
def test_an_edit_to_a_constant_a_helper_or_a_base_class_is_never_missed(old, scope):
    edited = SOURCE.replace(old + "\n", old.replace("1", "2") + "\n")
    assert digest_in(typed(**scope)) == digest_in(typed(**scope))
    assert digest_in(typed(**scope)) != digest_in(typed(edited, **scope))


@pytest.mark.parametrize("old", ["field = 7", "return 8"])
def test_an_edit_to_what_is_never_compiled_costs_no_compilation(old):
    assert digest_in(typed()) == digest_in(typed(SOURCE.replace(old, old + "0")))


@pytest.mark.parametrize(
    "change",
    [
        "LIMIT = 2",
        "TABLE[0] = 2",
        "def helper(): return 2",
        "Base.SCALE = 2",
        "Thing.inherited = lambda self: 2",
    ],
)
def test_a_change_between_two_runs_is_never_missed(fresh_cache, change):
    scope = typed()
    assert run_in(scope) == 111111
    exec(change, scope)
    assert run_in(scope) == scope["run"](scope["Thing"]()) != 111111


def test_classes_made_by_type_or_in_a_module_of_a_standard_name_run_their_own_code(
    fresh_cache, tmp_path, monkeypatch
):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    for value in 1, 2:
        (tmp_path / "sched.py").write_text(f"def helper():\n    return {value}\n")
        monkeypatch.delitem(sys.modules, "sched", raising=False)
        scope = typed("def get(self):\n    return sched.helper()")
        scope["sched"] = importlib.import_module("sched")
        made = type("Variant", (Part,), {"get": scope["get"]})
        assert Runner("compiled").bind(lambda part: part.get(), made())() == value
    del sys.modules["sched"]


class Contract(Part):
    pass


class Tuned(Contract):
    width = 1

    def __init__(self, other):
        self.other, self.half = other, self.width / 2


class Wide:
    def __init__(self):
        self.width = 3

    def own(self):
        return self.width


@pytest.mark.parametrize(
    ("function", "codes"),
    [(lambda part: part.half + part.other.own(), 1), (lambda part: part.width, 2)],
)
def test_an_option_has_code_of_its_own_only_if_compiled_code_reads_it(function, codes):
    layouts = (Layout([Tuned.using(width=width)(Wide())]) for width in (2, 4))
    assert len({loading.digest_of(function, layout) for layout in layouts}) == codes


def test_delta_compiles_once_for_all_widths():
    splab.solve([(0, 1, 1)], 0, strategy="delta", engine="compiled")
    for width in 3, 0.25:
        result = splab.solve([(0, 1, 1)], 0, strategy=f"delta(width={width})", engine="compiled")
        assert result.stats.compile_seconds == 0


@pytest.mark.parametrize("kind", [np.array, tuple, list])
def test_a_long_option_has_a_short_name_that_stands_for_it(kind):
    first, same, other = (Tuned.using(width=kind([*range(5000), last])) for last in (1, 1, 2))
    assert first is same and first.full_name() != other.full_name()
    assert len(first.full_name()) < 40
    assert Tuned.using(width=first.full_name().split("=")[1].rstrip(")")) is first


def test_an_array_as_an_option_is_copied_and_compiles(fresh_cache):
    table = np.arange(3)
    for value in 5, 6:
        table[1] = value
        part = Tuned.using(width=table)(Wide())
        table[1] = 0
        assert Runner("compiled").bind(lambda part: part.width[1], part)() == value


class Octonary(splab.DaryHeap.using(arity=8)):
    pass


def test_a_part_with_options_can_be_pickled():
    nested = splab.Tlg.using(inner=splab.Delta.using(width=2))
    for cls in splab.DaryHeap.using(arity=8), nested, Tuned.using(width=np.arange(9)), Octonary:
        assert pickle.loads(pickle.dumps(cls)) is cls


def chatter(thing, x):
    print("at", x)
    return x


def risky(thing, x):
    if x == 2:
        raise IndexError("two")
    return int(math.log2(8 * x + 8)) + 6 // x


def dice(thing, x):
    return random.randrange(x)


@pytest.mark.parametrize("plainly", [True, False])
def test_stored_code_may_print_raise_and_call_libraries(fresh_cache, capsys, monkeypatch, plainly):
    if not plainly:
        monkeypatch.setattr(linking, "_link_plainly", lambda code: None)
    for _ in "compiled", "from the cache":
        loading._loaded.clear()
        assert Runner("compiled").bind(chatter, Wide())(0) == 0
        assert capsys.readouterr().out == "at 0\n"
        program = Runner("compiled").bind(risky, Wide())
        assert program(3) == 7
        with pytest.raises(IndexError, match="two"):
            program(2)
        with pytest.raises(ZeroDivisionError):
            program(0)
        assert Runner("compiled").bind(dice, Wide())(1) == 0


def test_a_damaged_or_misplaced_entry_is_compiled_again(fresh_cache):
    scope = typed()
    assert run_in(typed(SOURCE.replace("LIMIT = 1", "LIMIT = 2"))) == 111112
    (other,) = fresh_cache.iterdir()
    run_in(scope)
    (entry,) = set(fresh_cache.iterdir()) - {other}
    sound = entry.read_bytes()
    flipped = sound[:200] + bytes([sound[200] ^ 1]) + sound[201:]
    for damaged in b"", sound[:-50], flipped, other.read_bytes():
        entry.write_bytes(damaged)
        loading._loaded.clear()
        assert not loading.is_cached(digest_in(scope))
        assert run_in(scope) == 111111
        loading._loaded.clear()
        assert loading.is_cached(digest_in(scope))


def test_code_for_another_processor_version_or_setting_is_not_found(fresh_cache, monkeypatch):
    run_in(scope := typed())
    loading._loaded.clear()
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    assert loading.is_cached(digest_in(scope))
    for change in [
        lambda patch: patch.setattr(loading, "_processor", lambda: "another"),
        lambda patch: patch.setattr(loading, "_version", lambda package: "0.1"),
        lambda patch: patch.setattr(np, "__version__", "1.0"),
        lambda patch: patch.setenv("NUMBA_OPT", "0"),
        lambda patch: patch.setenv("NUMBA_CPU_NAME", "generic"),
    ]:
        with monkeypatch.context() as patch:
            patch.setattr(loading, "_toolchain", loading._toolchain.__wrapped__)
            change(patch)
            assert not loading.is_cached(digest_in(scope))


def test_code_made_under_a_setting_that_a_program_changed_is_not_stored(fresh_cache, monkeypatch):
    monkeypatch.setattr("numba.config.LOOP_VECTORIZE", 0)
    assert run_in(typed()) == 111111 and not fresh_cache.exists()


def test_numbas_own_cache_keeps_settings_apart(tmp_path):
    (tmp_path / "kernels.py").write_text("def one():\n    return 1\n")
    script = "import kernels; from splab.core.graph import bulk; bulk.compiled(kernels.one)()"
    for level in "0", "3":
        python(script, PYTHONPATH=str(tmp_path), NUMBA_CACHE_DIR=str(tmp_path), NUMBA_OPT=level)
    assert len(list(tmp_path.rglob("*.nbc"))) == 2


def test_numba_can_be_told_to_compile_nothing(monkeypatch):
    assert compiling.can_compile()
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    assert not compiling.can_compile()


def test_an_unwritable_cache_costs_only_time(fresh_cache):
    fresh_cache.touch()
    assert run_in(typed()) == 111111


def test_the_cache_prunes_its_own_least_recently_used_entries(fresh_cache, monkeypatch):
    monkeypatch.setenv("SPLAB_CACHE_MB", "0.0035")
    for age, letter in enumerate("abc"):
        cache.save(letter * 64, bytes(1000))
        os.utime(fresh_cache / (letter * 64), (age + 1, age + 1))
    for name in "notes.txt", "f" * 64:
        (fresh_cache / name).write_text("the user's")
        os.utime(fresh_cache / name, (0, 0))
    assert cache.load("a" * 64)
    cache.save("d" * 64, bytes(1000))
    assert sorted(path.name[0] for path in fresh_cache.iterdir()) == list("acdfn")
    monkeypatch.setenv("SPLAB_CACHE_MB", "much")
    with pytest.raises(splab.InputError, match="SPLAB_CACHE_MB"):
        cache.save("e" * 64, b"")


def test_an_edit_in_each_folder_changes_the_digests_that_cover_it(tmp_path, monkeypatch):
    root = Path(shutil.copytree(own_files.ROOT, tmp_path / "splab"))
    monkeypatch.setattr(own_files, "ROOT", str(root))
    files = {path.parent: path for path in root.rglob("*.py")}
    assert root / "engine" / "lowering" in files and root / "io" / "text" in files
    files[root / "lab"] = root / "lab" / "__init__.py"
    for path in [*files.values(), root / "lab" / "measuring.py"]:
        engine, sweep = loading._toolchain.__wrapped__(), library_digest()
        path.write_bytes(path.read_bytes() + b"#")
        top = path.relative_to(root).parts[0]
        in_sweeps = top in ("core", "engine", "families", "io", "solver")
        assert (loading._toolchain.__wrapped__() != engine) == (top == "engine"), path
        assert (library_digest() != sweep) == (in_sweeps or path.name == "measuring.py"), path


def test_ctrl_c_while_llvm_generates_code_is_not_swallowed(fresh_cache):
    def interrupt_in_the_callback(frame, event, argument):
        if event == "call" and frame.f_code.co_name == "_object_compiled_hook":
            sys.setprofile(None)
            signal.raise_signal(signal.SIGINT)

    run_in(typed(SOURCE.replace("LIMIT = 1", "LIMIT = 3")))
    sys.setprofile(interrupt_in_the_callback)
    try:
        with pytest.raises(KeyboardInterrupt):
            run_in(typed())
    finally:
        sys.setprofile(None)
    assert run_in(typed()) == 111111


FORK = """
import os, signal, sys, threading, time
from splab.core import compiling
from splab.engine import Runner

signal.alarm(100)
thread = threading.Thread(target=Runner("compiled").bind, args=[lambda: 1])
thread.start()
while thread.is_alive() and not (compiling.is_compiling() and "logging" in sys.modules):
    time.sleep(0.001)
if os.fork() == 0:
    signal.alarm(100)
    os._exit(Runner("compiled").bind(lambda: 7)())
print(os.waitstatus_to_exitcode(os.wait()[1]))
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork on this system")
def test_a_child_forked_while_another_thread_compiles_can_compile(fresh_cache, capfd):
    assert python(FORK) == "7\n"
    assert "Exception ignored" not in capfd.readouterr().err


def test_compiling_is_announced_in_a_notebook(fresh_cache, monkeypatch, capsys):
    shell = types.SimpleNamespace(kernel=object())
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: shell))
        run_in(typed())
    assert "compiling run" in capsys.readouterr().err


PLUGIN = """
import numpy as np
import splab

class Lowest(splab.Queue):
    compilable = True
    def __init__(self, spec):
        self.keys, self.held = np.zeros(spec.capacity, spec.dtype), np.zeros(spec.capacity, bool)
        self.size = 0
    def push(self, node, key):
        self.keys[node], self.held[node] = key, True
        self.size += 1
    def decrease(self, node, key):
        self.keys[node] = key
    def peek(self):
        best = -1
        for node in range(len(self.keys)):
            if self.held[node] and (best < 0 or self.keys[node] < self.keys[best]):
                best = node
        return best
    def pop(self):
        node = self.peek()
        self.held[node] = False
        self.size -= 1
        return node

class Nearest(splab.Strategy):
    compilable = True
    def __init__(self, setup):
        self.queue = setup.new_queue()
    def label(self, node, potential, was_labeled):
        if was_labeled:
            self.queue.decrease(node, potential)
        else:
            self.queue.push(node, potential)
    def select(self):
        return self.queue.pop() if self.queue.size else -1
"""
SCRIPT = """
import sys
arcs = [(0, 1, 5), (0, 2, 1), (2, 1, 1), (1, 3, 1)]
r = splab.solve(arcs, 0, strategy=Nearest, queue=Lowest, engine="compiled")
print(r.engine, r.dist[3], r.stats.scans, "numba" in sys.modules, "llvmlite" in sys.modules)
"""


def test_a_users_own_parts_compile_once_and_survive_edits_and_deletion(tmp_path):
    def run(*arguments):
        settings = os.environ | {"SPLAB_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", *arguments]
        return subprocess.check_output(command, cwd=tmp_path, env=settings, text=True).split()

    plugin, importing = tmp_path / "mine.py", "from mine import *" + SCRIPT
    plugin.write_text(PLUGIN)
    assert run("-c", importing) == ["compiled", "3", "4", "True", "True"]
    plugin.write_text(PLUGIN.replace("self.keys[node] < self", "self.keys[node] > self"))
    assert run("-c", importing) == ["compiled", "3", "6", "True", "True"]
    plugin.unlink()
    (tmp_path / "script.py").write_text(PLUGIN + SCRIPT)
    links_plainly = (sys.platform, platform.machine()) == ("linux", "x86_64")
    assert run("script.py") == ["compiled", "3", "4", "False", str(not links_plainly)]
