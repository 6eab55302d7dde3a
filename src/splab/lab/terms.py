"""Equal terms for the parts in one table: the prefetch hint, the engine, and a name each.

The hint, `Queue.upcoming`, can be worth more than the difference between two heaps. So a table
measures the data structures only if all of its queues give the hint, or none does.
"""

import functools
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from splab.core.contracts import Part, Queue, QueueSpec, Strategy
from splab.core.errors import InputError
from splab.core.registry import queues

Entrant = TypeVar("Entrant")
_KEPT = "name", "options", "reusable", "__module__", "__qualname__"


def gives_hint(queue: type[Queue]) -> bool:
    """An `upcoming` that names no field and no function knows nothing, as the contract's own."""
    code = getattr(queue.upcoming, "__code__", None)
    return code is None or bool(code.co_names or code.co_freevars)


def hints_for(rivals: Iterable[type[Queue]], wanted: bool | None = None) -> bool:
    """Whether the queues of a compiled table are asked for hints. Unless told: if all give them."""
    if not (wanted is None or isinstance(wanted, bool)):
        raise InputError(f"hints must be True, False or None, not {wanted!r}")
    if wanted is None:
        return all(gives_hint(queue) for queue in rivals if queue.compilable)
    return wanted


@functools.cache
def without_hint(queue: type[Queue]) -> type[Queue]:
    return variant(queue, upcoming=Queue.upcoming) if gives_hint(queue) else queue


def variant(part: Any, **members: Any) -> Any:
    """A subclass that passes for the part itself."""
    same = {name: getattr(part, name) for name in _KEPT}
    return type(part.__name__, (part,), same | members)


def wrapped(queue: type[Queue], build: Callable[[QueueSpec], Queue]) -> type[Queue]:
    """A class that passes for the queue, and whose instances are what `build` makes."""
    passing: type[Queue] = variant(queue, __new__=lambda _, spec: build(spec))
    return passing


def changing_queue(
    strategy: type[Strategy], queue: type[Queue] | None, change: Callable[[type[Queue]], Any]
) -> tuple[type[Strategy], type[Queue] | None]:
    """The pair with `change(queue)` for its queue, also where the strategy picks that."""
    if queue is not None:
        return strategy, change(queue)

    def plan(*arguments: Any) -> tuple[type[Strategy], Any]:
        planned, preferred = strategy.plan(*arguments)
        return planned, change(queues.get(preferred))

    return variant(strategy, plan=staticmethod(plan)), None


def is_plug_in(part: Any) -> bool:
    """Whether a class, or any part among its options, is a user's."""
    if not (isinstance(part, type) and issubclass(part, Part)):
        return False
    is_ours = part.__module__.startswith(("splab.queues.", "splab.strategies."))
    return not is_ours or any(map(is_plug_in, part.options.values()))


def with_rivals(engines: Mapping[Entrant, str]) -> list[tuple[Entrant, str]]:
    """Each entrant with its engine. If a user's is interpreted, the compiled run that way too.

    An entrant is a part, or a tuple of parts.
    """
    entries = list(engines.items())
    interpreted = [entrant for entrant, engine in entries if engine == "python"]
    parts = (part for each in interpreted for part in (each if isinstance(each, tuple) else [each]))
    if not any(map(is_plug_in, parts)):
        return entries
    compiled = [(entrant, engine) for entrant, engine in entries if engine != "python"]
    return compiled + [(entrant, "python") for entrant in engines]


def labels(parts: Iterable[Any]) -> dict[Any, str]:
    """A label for each class. A built-in part keeps its name where a user's has the same."""
    ours_first = sorted(dict.fromkeys(parts), key=is_plug_in)
    return dict(zip(ours_first, told_apart(part.full_name() for part in ours_first), strict=True))


def told_apart(names: Iterable[str]) -> list[str]:
    """The second of a name is `name #2`."""
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} #{seen[name]}")
    return distinct
