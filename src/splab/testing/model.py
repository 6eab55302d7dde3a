"""Play a script of operations on a queue, beside a model that knows each right answer.

The model and the player compile, so a million operations on a compiled queue are one call.
"""

import time
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from splab.core.contracts import Keys, Queue, QueueSpec
from splab.core.errors import LimitError
from splab.core.guard import declared
from splab.core.types import NONE, Array, Cells, Ints, Number
from splab.engine import Runner
from splab.lab.tournament import Tournament
from splab.testing.trials import Breach, Hang

PUSH, DECREASE, PEEK, POP, UPCOMING, NOTHING = range(6)
_METHODS = "push", "decrease", "peek", "pop", "upcoming"
_RIGHT, _NO_NODE, _ABSENT, _NOT_LEAST, _NOT_PEEKED, _NOT_OLDEST, _WRONG_SIZE = range(7)
_CEILINGS = {"i": 2**62, "f": 1e300, "O": 10**400}  # of monotone keys, lest their sums overflow
_WIDEST_SPAN = 2**22
_BLANK = -(2**62)  # in place of an answer


class Script(NamedTuple):
    """PUSH of a node that is present means a decrease, and what the contract forbids is passed
    over. So any script is valid, however a queue breaks its ties. UPCOMING has k as its node.
    """

    capacity: int
    span: Number
    codes: Array
    nodes: Array
    keys: Array
    """For a monotone queue, how far each key lies above the last pop."""

    def fitted(self, takes: Keys) -> "Script":
        """With only such keys as a queue takes."""
        keys, span = self.keys, self.span
        if takes.nonnegative:
            keys = np.abs(np.maximum(keys, 1 - 2**63) if keys.dtype.kind == "i" else keys)
        if takes.within_span:
            span = 100 if span is None or span > _WIDEST_SPAN else span
            keys = np.minimum(keys % (span + 1), span)
        return self._replace(keys=keys, span=span)


class Model:
    def __init__(self, script: Script, spec: QueueSpec, monotone: bool, stable: bool) -> None:
        self.codes: Cells = script.codes
        self.nodes: Ints = script.nodes
        self.keys: Cells = script.keys
        self.capacity, self.monotone, self.stable = spec.capacity, monotone, stable
        self.floor, self.ceiling = spec.zero, _CEILINGS[spec.dtype.kind]
        self.held, self.peeked = Tournament(spec), NONE
        # In arrays, since compiled code that faults does not write its numbers back.
        self.at: Ints = np.zeros(1, np.int64)
        self.answers: Cells = np.full(len(script.codes), _BLANK)

    def call(self, at: int) -> tuple[int, int, Number]:
        """What an item of the script means just now: a code, a node and a key."""
        code, node, key = self.codes[at], self.nodes[at], self.keys[at]
        if code == PUSH:
            if self.monotone and self.floor > 0:
                if self.floor > self.ceiling or key > self.ceiling - self.floor:
                    return NOTHING, node, key
                key += self.floor
            if self.held.holds(node):
                code = DECREASE if key <= self.held.key_of[node] else NOTHING
        elif code != UPCOMING and self.held.size == 0:
            code = NOTHING
        return code, node, key

    def hold(self, node: int, key: Number) -> None:
        self.held.enter(node, key)
        self.peeked = NONE

    def judge(self, code: int, node: int) -> int:
        """Judge the answer to a call, and if it is right, follow suit."""
        self.answers[self.at[0]] = node
        if not self.is_node(node):
            return _NO_NODE
        if code == UPCOMING:
            return _RIGHT
        if not self.held.holds(node):
            return _ABSENT
        if not self.held.is_least(node):
            return _NOT_LEAST
        if self.peeked != NONE and self.peeked != node:
            return _NOT_PEEKED
        if self.stable and node != self.held.first():
            return _NOT_OLDEST
        self.floor, self.peeked = self.held.key_of[node], node
        if code == POP:
            self.peeked = NONE
            self.held.remove(int(node))
        return _RIGHT

    def is_node(self, answer: Any) -> bool:
        return 0 <= answer < self.capacity  # type: ignore[no-any-return]


class _InterpretedModel(Model):
    def is_node(self, answer: Any) -> bool:
        return isinstance(answer, Integral) and 0 <= int(answer) < self.capacity


def _play(queue: Queue, model: Model, start: int, stop: int) -> int:
    for at in range(start, stop):
        model.at[0] = at
        code, node, key = model.call(at)
        verdict = _RIGHT
        if code == PUSH:
            queue.push(node, key)
            model.hold(node, key)
        elif code == DECREASE:
            queue.decrease(node, key)
            model.hold(node, key)
        elif code == PEEK:
            verdict = model.judge(code, queue.peek())
        elif code == POP:
            verdict = model.judge(code, queue.pop())
        elif code == UPCOMING:
            verdict = model.judge(code, queue.upcoming(node))
        if verdict != _RIGHT:
            return verdict
        if queue.size != model.held.size:
            return _WRONG_SIZE
    return _RIGHT


class Player:
    """One script on one new queue."""

    def __init__(self, queue: type[Queue], script: Script) -> None:
        takes = declared(queue)
        script = script.fitted(takes)
        self.spec = QueueSpec(script.capacity, script.keys.dtype, script.span, in_run=True)
        self.length = len(script.codes)
        self._class, self._facts = queue, (script, self.spec, takes.monotone, queue.stable)

    def opening(self) -> str:
        """The line of Python that builds the queue."""
        arguments = f"{self.spec.capacity}, {self.spec.dtype.name!r}"
        if self.spec.span is not None:
            arguments += f", span={self.spec.span!r}"
        return f"queue = {self._class.__name__}(QueueSpec({arguments}))"

    def start(self, engine: str, patience: float) -> None:
        self.model = (_InterpretedModel if engine == "python" else Model)(*self._facts)
        self.queue = self._class(self.spec)
        self._runner, self._patience = Runner(engine), patience
        self._program = self._runner.bind(_play, self.queue, self.model)

    def play(self, start: int, stop: int) -> None:
        """Raises `Breach` at the first wrong answer."""
        self._runner.deadline = time.perf_counter() + self._patience
        try:
            verdict = self._program(start, min(stop, self.length))
        except LimitError as error:
            place = str(error).partition("\n")[2]
            raise Hang(f"it had not returned after {self._patience:.1f} s\n{place}") from None
        if verdict:
            raise Breach(self._complaint(verdict))

    def spelled(self, at: int) -> str:
        """The line of Python for an item that is about to be played; empty if it is passed over."""
        code, node, key = self.model.call(at)
        if code == NOTHING:
            return ""
        arguments = {PEEK: "", POP: "", UPCOMING: f"{node}"}.get(code, f"{node}, {_shown(key)}")
        return f"queue.{_METHODS[code]}({arguments})"

    def remark(self, at: int) -> str:
        """A comment with an item's answer, if it has had one."""
        answer = self.model.answers[at]
        return "" if _is_blank(answer) else f"  # gave {_shown(answer)}"

    def served(self) -> list[int]:
        """The nodes that peek and pop have given."""
        answered = zip(self.model.codes, self.model.answers, strict=True)
        return [int(node) for code, node in answered if code != UPCOMING and not _is_blank(node)]

    def _complaint(self, verdict: int) -> str:
        model = self.model
        node, first = model.answers[model.at[0]], model.held.first()
        if verdict == _WRONG_SIZE:
            return f"queue.size is {_shown(self.queue.size)}, but it should be {model.held.size}"
        if verdict == _NO_NODE:
            return (
                f"it gave {_shown(node)}, but a node is an integer from 0 to {model.capacity - 1}"
            )
        if verdict == _ABSENT:
            return f"it gave node {node}, which is not in the queue"
        if verdict == _NOT_LEAST:
            key, least = _shown(model.held.key_of[node]), _shown(model.held.key_of[first])
            return f"it gave node {node} of key {key}, but node {first} has key {least}"
        if verdict == _NOT_PEEKED:
            return f"it gave node {node}, but peek had just given node {model.peeked}"
        return f"it sets stable = True, but gave node {node} before the older node {first}"


def _is_blank(answer: Any) -> bool:
    return isinstance(answer, Integral) and int(answer) == _BLANK


def _shown(value: Any) -> str:
    return f"{value.item() if isinstance(value, np.generic) else value!r:.60}"
