"""What every use of Numba shares: its settings, and a guard round its compiler.

Nothing here imports Numba unless it must, since that takes a quarter of a second.
"""

import functools
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

_SETTINGS_FILE = ".numba_config.yaml"
_NO_EFFECT_ON_CODE = (
    *("CACHE_", "COLOR_", "CUDA_", "DISABLE_JIT", "DISABLE_PERFORMANCE_WARNINGS"),
    *("DEFAULT_NUM_THREADS", "NUM_THREADS", "THREADING_LAYER"),
)


def can_compile() -> bool:
    """False if Numba is told to compile nothing, as by NUMBA_DISABLE_JIT=1."""
    if config := sys.modules.get("numba.core.config"):
        if getattr(config, "DISABLE_JIT", False):
            return False
    elif b"disable_jit" in _settings_file().lower():
        import numba

        return not numba.config.DISABLE_JIT
    value = os.environ.get("NUMBA_DISABLE_JIT", "").strip()
    return not (value.isdecimal() and int(value))


def settings() -> tuple[Any, ...]:
    """Those that may change the code that Numba makes, from the environment and Numba's file."""
    names = sorted(name for name in os.environ if name.startswith("NUMBA_"))
    chosen = [(name, os.environ[name]) for name in names if _shapes_code(name)]
    return *chosen, _settings_file()


def settings_hold() -> bool:
    """Whether Numba goes by `settings`. If a program has changed them, its code is not stored."""
    import numba

    if _first_settings() != settings():
        return False
    return all(getattr(numba.config, name) == value for name, value in _declared().items())


@functools.cache
def _declared() -> dict[str, Any]:
    """The values in a fresh copy of `numba.config`."""
    import numba

    fresh = {"__name__": "numba.config"}
    exec(numba.config.__loader__.get_code(numba.config.__name__), fresh)
    return {name: value for name, value in fresh.items() if name.isupper() and _shapes_code(name)}


def _shapes_code(setting: str) -> bool:
    return not setting.removeprefix("NUMBA_").startswith(_NO_EFFECT_ON_CODE)


_first_settings = functools.cache(settings)  # Numba fixes some of them when it first compiles


@functools.cache
def _settings_file() -> bytes:
    try:
        with open(_SETTINGS_FILE, "rb") as file:
            return file.read()
    except OSError:
        return b""


_turn = threading.RLock()
_under_way = 0


def is_compiling() -> bool:
    """Whether a thread is in Numba or LLVM, which takes time that is no run's."""
    return _under_way > 0


@contextmanager
def undisturbed() -> Iterator[Callable[[], None]]:
    """Surrounds the use of Numba and LLVM, so that a fork waits for the end, and Ctrl-C is kept.

    LLVM calls back into Python, where a `KeyboardInterrupt` would be swallowed. So it is raised at
    the end, or sooner by the function that this yields. A second Ctrl-C does not wait.
    """
    global _under_way
    _make_forks_wait()
    with _turn, _interrupt_deferred() as check:
        _first_settings()
        _under_way += 1
        try:
            yield check
        finally:
            _under_way -= 1


@contextmanager
def _interrupt_deferred() -> Iterator[Callable[[], None]]:
    import signal

    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield lambda: None
        return
    waiting: list[Any] = []

    def defer(number: int, frame: Any) -> None:
        waiting.append(frame)
        if len(waiting) > 1:
            handler(number, frame)

    def check() -> None:
        if waiting and threading.current_thread() is threading.main_thread():
            frame = waiting[0]
            waiting.clear()
            handler(signal.SIGINT, frame)

    signal.signal(signal.SIGINT, defer)
    try:
        yield check
    finally:
        signal.signal(signal.SIGINT, handler)
        check()


_held_for_fork: list[ExitStack] = []


def _before_fork() -> None:
    """Numba's own lock is taken too, since another thread may compile functions of its own."""
    held = ExitStack()
    held.enter_context(_turn)
    if lock := getattr(sys.modules.get("numba.core.compiler_lock"), "global_compiler_lock", None):
        held.enter_context(lock)
    _held_for_fork.append(held)


def _after_fork() -> None:
    _held_for_fork.pop().close()


@functools.cache
def _make_forks_wait() -> None:
    # A fork takes the lock of `logging`, which Numba needs. The hook added later runs first.
    import logging  # noqa: F401

    if hasattr(os, "register_at_fork"):
        after = {"after_in_parent": _after_fork, "after_in_child": _after_fork}
        os.register_at_fork(before=_before_fork, **after)


if "logging" in sys.modules:  # else it is too slow an import for a process that compiles nothing
    _make_forks_wait()
