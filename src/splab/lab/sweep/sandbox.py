"""Run a task in a child process, so that a crash or an endless loop costs one cell and no more.

`run` is the function that an executor is given, so all executors are equally safe. A child is
a fresh interpreter, not a fork or a `multiprocessing` process: it never runs the user's script
again, and a daemon, as Dask's workers are, may start one. It is kept for the next task.
"""

import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
import time
import uuid
from contextlib import suppress
from multiprocessing import Pipe, parent_process
from typing import Any, NamedTuple

from splab.core.errors import SplabError
from splab.lab.measuring import Cell
from splab.lab.sweep.task import Task, ended
from splab.lab.sweep.walk import is_loose

_IDLE_SECONDS = 10.0
"""Nothing tells another's executor that a sweep is over, so a child that has no work is ended."""
_START_SECONDS = 600.0
_POLL_SECONDS = 0.25
_FROM_OUTSIDE = {"SIGKILL", "SIGTERM", "SIGHUP", "SIGINT"}
"""Such an end may not be the cell's fault, so it gets a second try."""


class Working(NamedTuple):
    cell: Cell
    """As far as it is known."""
    seconds: float | None
    """How long the next word may take."""
    machine: dict[str, Any]


class Done(NamedTuple):
    cell: Cell
    machine: dict[str, Any]


class NeedsFile(NamedTuple):
    """The worker has no file of that content: send the task again, with the content."""


class Refusal(NamedTuple):
    """The fault is the worker's, not the cell's, so it is no result."""

    reason: str


_children: dict["_Child", float | None] = {}  # since when it is idle, or None if it is at work
_stopped: set[str] = set()
_lock = threading.Lock()


def new_token() -> str:
    return f"{os.getpid()}-{uuid.uuid4().hex}"


def run(sweep: str, task: Task, content: bytes | None) -> Done | NeedsFile:
    """`sweep` is a token. No child serves two sweeps, between which the code may have changed."""
    for is_last_try in False, True:
        child, is_sound = _take(sweep), False
        try:
            answer = child.ask(task, content)
            # A plug-in that failed may have written anywhere: compiled code checks no index.
            has_failed = isinstance(answer, Done) and answer.cell.outcome == "failed"
            is_sound = not (has_failed and task.has_plug_in)
        except KeyboardInterrupt:  # in a pool's process, which would go on to its next task
            stop(sweep)
            raise
        finally:
            _give_back(child, is_sound)
        if is_last_try or child.ending not in _FROM_OUTSIDE:
            break
    if isinstance(answer, Refusal):
        raise SplabError(answer.reason)
    return answer


def stop(sweep: str) -> None:
    """End this process's children of that sweep, and start no more."""
    with _lock:
        _stopped.add(sweep)
        for child in [child for child in _children if child.sweep == sweep]:
            if _children[child] is None:
                child.kill()  # the thread that waits for it does the rest
            else:
                _dismiss(child)


def _is_over(sweep: str) -> bool:
    """A pool's process outlives a sweep that is killed, so it looks for itself."""
    parent = parent_process()
    if parent and parent.pid and sweep.startswith(f"{parent.pid}-"):
        try:
            os.kill(parent.pid, 0)
        except OSError:
            return True
    return sweep in _stopped


def _take(sweep: str) -> "_Child":
    with _lock:
        if _is_over(sweep):
            raise SplabError("the sweep was stopped")
        for child, idle_since in _children.items():
            if idle_since is not None and child.sweep == sweep:
                break
        else:
            child = _Child(sweep)
            threading.Thread(target=_retire_when_idle, args=(child,), daemon=True).start()
        _children[child] = None
        return child


def _give_back(child: "_Child", is_sound: bool) -> None:
    with _lock:
        if is_sound and not child.ending and not _is_over(child.sweep):
            _children[child] = time.monotonic()
        else:
            _dismiss(child)


def _retire_when_idle(child: "_Child") -> None:
    while True:
        time.sleep(1)
        with _lock:
            if child not in _children:
                return
            if (since := _children[child]) and time.monotonic() - since > _IDLE_SECONDS:
                _dismiss(child)


def _dismiss(child: "_Child") -> None:
    del _children[child]
    child.close()


class _Child:
    def __init__(self, sweep: str) -> None:
        self.sweep = sweep
        self.ending = ""
        """How it ended, if it has: a signal's name, or its exit status."""
        self._link, link = Pipe()
        lifeline, self._lifeline = Pipe(duplex=False)
        self._last_words = tempfile.TemporaryFile()  # noqa: SIM115 (see close)
        with link, lifeline:
            passed = link.fileno(), lifeline.fileno(), self._last_words.fileno()
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-u", "-m", "splab.lab.sweep.child", *map(str, passed)],
                stdin=subprocess.DEVNULL,
                stdout=2,  # what a plug-in prints must not mix with the data
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
                pass_fds=passed,
                start_new_session=True,  # one signal ends all that a plug-in has started
            )

    def ask(self, task: Task, content: bytes | None) -> Done | NeedsFile | Refusal:
        working, is_late = None, False
        with suppress(EOFError, OSError):
            self._link.send((task, content))
            while not (is_late := self._is_late(working.seconds if working else _START_SECONDS)):
                word: Working | Done | NeedsFile | Refusal = self._link.recv()
                if not isinstance(word, Working):
                    return word
                working = word
        self._end(is_late)
        if working is None:
            return Refusal(f"a worker's process ended before it took up a cell ({self.ending})")
        if is_late:
            status, error = "timeout", "LimitError"
            message = f"it had not returned after {working.seconds:.1f} s, and was killed"
        else:
            status, error, message = "failed", "Crash", f"its process ended ({self.ending})"
        return Done(ended(working.cell, status, error, message + self._place()), working.machine)

    def kill(self) -> None:
        """The child, and all that it has started."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)

    def close(self) -> None:
        self.kill()
        self._process.wait()
        for each in self._link, self._lifeline, self._last_words:
            each.close()

    def _is_late(self, seconds: float | None) -> bool:
        """Wait for a word. Raises EOFError if the child has died."""
        start = time.monotonic()
        while not self._link.poll(_POLL_SECONDS):
            if _is_over(self.sweep):
                self.kill()
            if self._process.poll() is not None and not self._link.poll():
                raise EOFError  # a process that it forked keeps the link open
            if seconds is not None and time.monotonic() - start > seconds:
                return not self._link.poll()
        return False

    def _end(self, is_late: bool) -> None:
        if is_late:
            self._process.send_signal(signal.SIGUSR1)  # it says where it is, and dies
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        self.kill()
        status = self._process.wait()
        names = {-each.value: each.name for each in signal.Signals}
        self.ending = "late" if is_late else names.get(status, f"exit status {status}")

    def _place(self) -> str:
        """Where the child was at its end, if it could tell."""
        self._last_words.seek(0)
        stack = self._last_words.read().decode(errors="replace")
        frames = re.findall(r'File "(.*)", line (\d+) in (.*)', stack)
        if not frames:
            return ""
        if frames[0][0].endswith("engine/compiled.py"):
            return " in compiled code"
        file, line, function = next((each for each in frames if is_loose(each[0])), frames[0])
        return f" in {function}, {os.path.basename(file)} line {line}"
