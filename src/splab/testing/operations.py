"""Short random sequences of operations on a queue, and the trial that plays them call by call."""

import math
import random
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, Self

import numpy as np

from splab.core.contracts import Queue
from splab.core.types import Number
from splab.testing.model import PEEK, POP, PUSH, UPCOMING, Player, Script
from splab.testing.shrinking import plainer
from splab.testing.trials import Breach, Journal

Draw = Callable[[random.Random, int], Number]
"""Makes a key, given how many operations have gone before."""


class Operations(NamedTuple):
    """A short script that can be cut down. An item is (code, node, key)."""

    capacity: int
    dtype: str
    span: Number
    items: tuple[tuple[int, int, Number], ...]

    def script(self) -> Script:
        codes, nodes, keys = ([item[i] for item in self.items] for i in range(3))
        columns = np.array(codes, np.int64), np.array(nodes, np.int64), np.array(keys, self.dtype)
        return Script(self.capacity, self.span, *columns)

    def has_negative_key(self) -> bool:
        return any(key < 0 for _, _, key in self.items)

    def simpler(self) -> Iterator[Self]:
        nodes = sorted({node for code, node, _ in self.items if code == PUSH})
        place = {node: i for i, node in enumerate(nodes)}
        items = tuple((c, place[node] if c == PUSH else node, k) for c, node, k in self.items)
        if max(len(nodes), 1) < self.capacity:
            yield self._replace(capacity=max(len(nodes), 1), items=items)
        if self.span is not None:
            yield self._replace(span=None)
        for new in plainer(key for code, _, key in self.items if code == PUSH):
            items = tuple((c, v, new.get(k, k) if c == PUSH else k) for c, v, k in self.items)
            yield self._replace(items=items)


def _among(*keys: Number) -> Draw:
    return lambda rng, time: rng.choice(keys)


KEYS: dict[str, list[Draw]] = {
    "int64": [
        lambda rng, time: rng.randint(0, 3),
        lambda rng, time: time + rng.randint(0, 20),
        lambda rng, time: rng.randint(-50, 50),
        lambda rng, time: rng.randint(0, 5) - time,
        lambda rng, time: 40 * time + rng.randint(0, 10_000),
        lambda rng, time: rng.choice((-1, 1)) * rng.getrandbits(rng.randint(1, 62)),
        lambda rng, time: 2**61 + rng.randint(0, 9),  # a float cannot tell these apart
    ],
    "float64": [
        lambda rng, time: rng.random(),
        lambda rng, time: rng.randint(-8, 8) / 4,
        lambda rng, time: time / 10 + 5 * rng.random(),
        lambda rng, time: rng.random() * 1e-20,
        lambda rng, time: 1 + rng.randint(0, 9) * 2.0**-52,
        lambda rng, time: rng.uniform(-1, 1) * 10.0 ** rng.randint(-300, 300),
    ],
    "object": [
        lambda rng, time: 2**80 + rng.randint(-9, 9),
        lambda rng, time: rng.choice((-1, 1)) * rng.getrandbits(rng.randint(1, 150)),
        lambda rng, time: Fraction(rng.randint(-30, 30), rng.randint(1, 7)),
        lambda rng, time: 1 + Fraction(rng.randint(0, 9), 10**30),
        lambda rng, time: Decimal(rng.randint(-300, 300)) / 100,
    ],
}
EXTREME_KEYS: dict[str, list[Draw]] = {
    "int64": [_among(-(2**63), 1 - 2**63, -(2**62), -1, 0, 2**62, 2**63 - 2, 2**63 - 1)],
    "float64": [_among(-math.inf, -1.7e308, -5e-324, -0.0, 0.0, 5e-324, 1.7e308, math.inf)],
}
_SHAPES = [(1, 6), (2, 10), (3, 20), (5, 40), (8, 60), (17, 150), (40, 300), (300, 1000)]
"""Capacities and lengths, the small first, so that a failure is likely to start small."""


def sequences(keys: dict[str, list[Draw]], seed: int) -> Iterator[Operations]:
    rng = random.Random(seed)
    for capacity, length in _SHAPES:
        for dtype, draws in keys.items():
            for draw in draws * (2 if capacity < 20 else 1):
                yield sequence(rng, capacity, length, dtype, draw)
    for dtype, draws in keys.items():
        yield sequence(rng, 70_000, 20, dtype, draws[0])  # nodes that 16 bits cannot hold


def sequence(rng: random.Random, capacity: int, length: int, dtype: str, draw: Draw) -> Operations:
    """Rounds that fill the queue and then drain it, so that it is reused after emptying."""
    items: list[tuple[int, int, Number]] = []
    while len(items) < length:
        pushes = rng.choice((0.5, 0.7, 0.9))
        count = rng.randint(1, length)
        for time in range(count):
            if rng.random() < pushes:
                node = rng.randrange(capacity) if rng.random() < 0.95 else capacity - 1
                items.append((PUSH, node, draw(rng, time)))
                if rng.random() < 0.1:
                    items.append(items[-1])  # a decrease to an equal key
            else:
                code = rng.choice((POP, POP, POP, PEEK, UPCOMING))
                items.append((code, rng.choice((1, 2, 3, 16)), 0))
        items += [(PEEK, 0, 0), (POP, 0, 0)] * 2 + [(POP, 0, 0)] * min(count, capacity)
        items.append((UPCOMING, 1, 0))
    span: Number = rng.choice((None, None, 0, 1, 7, 100, 10_000, 10**12))
    span = span / 8 if span and dtype == "float64" else span
    return Operations(capacity, dtype, span, tuple(items))


def try_operations(queue: type[Queue], engine: str, case: Operations, journal: Journal) -> None:
    def served(engine: str) -> list[int]:
        return _call_by_call(queue, engine, case, journal)

    expected = served("python")
    if engine == "python" or _at_once(queue, engine, case, journal) == expected:
        return
    # A queue that tosses coins may differ from itself, and then from its compiled self.
    if served(engine) != expected and all(served("python") == expected for _ in range(20)):
        served(engine)
        raise Breach(f"interpreted, the nodes came as {expected}: the two engines must agree")


def _at_once(
    queue: type[Queue], engine: str, case: Operations, journal: Journal
) -> list[int] | None:
    """The quick way, which tells nothing of a fault but that there is one."""
    player = Player(queue, case.script())
    player.start(engine, journal.patience)
    try:
        player.play(0, player.length)
    except Exception:
        return None
    return player.served()


def _call_by_call(queue: type[Queue], engine: str, case: Operations, journal: Journal) -> list[int]:
    player = Player(queue, case.script())
    journal.clear()
    journal.write(player.opening())
    player.start(engine, journal.patience)
    for at in range(player.length):
        if call := player.spelled(at):
            journal.write(f"\n{call}")
            try:
                player.play(at, at + 1)
            finally:
                journal.write(player.remark(at))
    return player.served()
