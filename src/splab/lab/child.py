"""Run a part in a child process, so that a crash or an endless loop costs one call and no more.

A child serves one call after another, and is replaced after a crash or a hang. The parent keeps the
time, since a hang may never let another thread run. The child has a session of its own: one signal
ends all that a part has started, and Ctrl-C reaches only the parent, which then ends the child.
Where there is no `fork`, calls run in this process, and only exceptions are caught.
"""

import faulthandler
import gc
import mmap
import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any, NoReturn, Self

from splab.core.compiling import is_compiling
from splab.core.errors import SplabError
from splab.lab.blame import place, place_of

_TICK = 0.05
_LOADING_SECONDS = 600.0
_BEATS, _IS_LOADING = range(2)  # the words of the pulse, which the parent reads
_pulse = memoryview(bytearray(16)).cast("q")
_parent: Connection | None = None


class Fault(SplabError):
    """A call did not return. `kind` is "crash", "hang" or "exception".

    `cause` is a crash's signal or exit status, or the name of an exception's class.
    """

    def __init__(self, kind: str, cause: str, what: str, where: str) -> None:
        super().__init__(kind, cause, what, where)
        self.kind, self.cause, self.what, self.where = kind, cause, what, where

    def __str__(self) -> str:
        return f"{self.what} {self.where}".rstrip()


def allow(seconds: float | None, note: Any = None) -> None:
    """In a child: set the limit anew, from now. `note` becomes the parent's `child.note`."""
    if _parent:
        _parent.send(("allow", (seconds, note)))


def beat() -> None:
    """In a child: start the same limit again. It is cheap enough for every step of a part."""
    _pulse[_BEATS] += 1


class Child:
    """Calls `work` in another process. Arguments and results travel as pickles.

    A fork, made at the first call, inherits `work` and all that it holds. With `fork=False` the
    child is a new interpreter, which is safe to start from any thread, and is sent `work`.
    """

    def __init__(self, work: Callable[..., Any], *, fork: bool = True) -> None:
        self._work, self._fork, self._pid = work, fork, 0
        self.note: Any = None
        """What the last call gave to `allow`."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def call(self, *arguments: Any, seconds: float | None = None) -> Any:
        """The result of `work`, or raises `Fault`. Time spent on compiling is not counted."""
        self.note = None
        if not hasattr(os, "fork"):
            kind, value = _attempt(self._work, arguments)
        else:
            try:
                kind, value = self._ask(arguments, seconds)
            except BaseException:
                self.close()
                raise
        if kind == "raise":
            raise value
        return value

    def kill(self) -> None:
        """End the child and all that it has started. Any thread may call this."""
        if pid := self._pid:
            for send in os.killpg, os.kill:  # a fork that is just made has no group yet
                with suppress(ProcessLookupError, PermissionError):
                    send(pid, signal.SIGKILL)

    def close(self) -> None:
        if self._pid:
            self.kill()
            self._has_ended(wait=True)
            self._pid = 0
            for each in self._link, self._lifeline, self._last_words:
                each.close()

    def _ask(self, arguments: tuple[Any, ...], seconds: float | None) -> tuple[str, Any]:
        if not self._pid:
            self._start()
        try:
            self._link.send(arguments)
            while self._answers_within(seconds):
                kind, value = self._link.recv()
                if kind != "allow":
                    return kind, value
                seconds, self.note = value
        except (EOFError, OSError):
            where = self._last_place()
            names = {-each.value: each.name for each in signal.Signals}
            cause = names.get(self._status or 0, f"exit status {self._status}")
            raise Fault("crash", cause, f"its process ended ({cause})", where) from None
        os.kill(self._pid, signal.SIGUSR1)  # it says where it is, and dies
        what = f"it had not returned after {seconds:.1f} s, and was killed"
        raise Fault("hang", "", what, self._last_place())

    def _answers_within(self, seconds: float | None) -> bool:
        """Counts ticks rather than read a clock, which forgives a suspended machine."""
        beats, waited, loading = self._pulse[_BEATS], 0.0, 0.0
        if self._link.poll(_TICK):
            return True
        starved = self._starved_seconds()
        while not self._link.poll(_TICK):
            if self._has_ended() and not self._link.poll():
                raise EOFError  # a process that it forked keeps the link open
            before, starved = starved, self._starved_seconds()
            if self._pulse[_IS_LOADING]:
                loading += _TICK
            elif beats == self._pulse[_BEATS]:
                waited += _TICK - (starved - before)
            else:
                beats, waited = self._pulse[_BEATS], 0.0
            # A run that took less time than its loading may be measured again, so that is added.
            if seconds is not None and (waited > seconds + loading or loading > _LOADING_SECONDS):
                return False
        return True

    def _starved_seconds(self) -> float:
        """How long the child has waited for a processor, which is no hang. Only Linux tells."""
        with suppress(OSError, IndexError), open(f"/proc/{self._pid}/schedstat") as file:
            return int(file.read().split()[1]) / 1e9
        return 0.0

    def _has_ended(self, *, wait: bool = False) -> bool:
        if self._status is None:
            pid, status = os.waitpid(self._pid, 0 if wait else os.WNOHANG)
            self._status: int | None = os.waitstatus_to_exitcode(status) if pid else None
            if self._process:
                self._process.returncode = self._status
        return self._status is not None

    def _last_place(self) -> str:
        """Give the child some seconds to end, and read where it was."""
        for _ in range(500):
            if not self._has_ended():
                time.sleep(0.01)
        self.kill()
        self._has_ended(wait=True)
        self._last_words.seek(0)
        stack = self._last_words.read().decode("unicode_escape", "replace")
        stack = stack.partition(" in _attempt\n")[0]  # beyond it lie the frames of the parent
        frames = re.findall(r'File "(.*)", line (\d+) in (.*)', stack)
        return place([(file, int(line), function) for file, line, function in frames])

    def _start(self) -> None:
        self._link, link = Pipe()
        lifeline, self._lifeline = Pipe(duplex=False)
        self._last_words = tempfile.TemporaryFile()  # noqa: SIM115 (see close)
        self._status, self._process = None, None
        with link, lifeline, tempfile.TemporaryFile() as pulse:
            pulse.truncate(_pulse.nbytes)
            self._pulse = memoryview(mmap.mmap(pulse.fileno(), 0)).cast("q")
            passed = link.fileno(), lifeline.fileno(), self._last_words.fileno(), pulse.fileno()
            if self._fork:
                _flush()
                with warnings.catch_warnings(action="ignore"):  # of NumPy's idle threads
                    self._pid = os.fork()
                if self._pid == 0:
                    self._link.close()
                    self._lifeline.close()
                    _serve(*passed, work=self._work)
            else:
                script = f"from {__name__} import _serve; _serve(*{passed})"
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-u", "-c", script],
                    stdin=subprocess.DEVNULL,
                    stdout=2,  # what a plug-in prints must not mix with the data
                    env=os.environ | {"PYTHONPATH": ":".join(map(os.path.abspath, sys.path))},
                    pass_fds=passed,
                    start_new_session=True,
                )
                self._pid = self._process.pid
                self._link.send(self._work)


def _serve(link: int, lifeline: int, last_words: int, pulse: int, work: Any = None) -> NoReturn:
    """The four are descriptors. The parent holds the other end of `lifeline` and never writes."""
    global _parent, _pulse
    try:
        if work:
            os.setsid()
            gc.freeze()  # else the first collection copies every inherited page, inside a timer
        for descriptor in link, lifeline, last_words, pulse:
            os.set_inheritable(descriptor, False)
        if sys.platform == "linux":  # the kernel's own kill reaches code that lets no thread run
            import fcntl

            fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpid())
            fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
            fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
        faulthandler.unregister(signal.SIGUSR1)
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGUSR1:
            signal.signal(number, signal.SIG_DFL)
        faulthandler.enable(last_words, all_threads=False)
        faulthandler.register(signal.SIGUSR1, last_words, all_threads=False, chain=True)
        _parent, _pulse = Connection(link), memoryview(mmap.mmap(pulse, 0)).cast("q")
        threading.Thread(target=_watch, args=(lifeline, os.getppid()), daemon=True).start()
        work = work or _parent.recv()
        while True:
            answer = _attempt(work, _parent.recv())
            _flush()
            _parent.send(answer)
    except (EOFError, ConnectionError):
        os._exit(0)
    except BaseException as error:
        sys.excepthook(type(error), error, error.__traceback__)
    finally:
        os._exit(1)


def _attempt(work: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[str, Any]:
    try:
        return "return", work(*arguments)
    except KeyboardInterrupt:
        return "raise", KeyboardInterrupt()
    except BaseException as error:  # a plug-in may raise anything, or call sys.exit
        name = type(error).__name__
        what = str(error) if isinstance(error, SplabError) else f"{name}: {error}"
        return "raise", Fault("exception", name, what, place_of(error))


def _watch(lifeline: int, parent: int) -> None:
    """End with the parent, and keep it from taking a compilation for an endless loop."""
    line = Connection(lifeline, writable=False)
    while os.getppid() == parent and not line.poll(_TICK):
        _pulse[_IS_LOADING] = is_compiling()
    os.killpg(0, signal.SIGKILL)


def _flush() -> None:
    for stream in sys.stdout, sys.stderr:
        with suppress(AttributeError, ValueError, OSError):  # it may be absent or closed
            stream.flush()
