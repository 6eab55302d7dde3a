"""Families that are each built to put one claim to the test."""

import math

import numpy as np

from splab.core.errors import InputError
from splab.families.draft import Draft, Group, by_tail, check_room, join, within
from splab.families.stream import LARGEST_WEIGHT, Stream

_MOST_LEVELS = 10_000  # weights have k bits, so memory grows as k²


def layered(stream: Stream, n: int, size: int = 64, high: int = 10_000) -> Draft:
    """A chain of components of `size` nodes, with negative arcs between them; m ≤ 6n.

    A component is a cycle and three random arcs a node, of weight 0..high; the last one has the
    nodes that remain. Each node of a later component is entered by two arcs of weight -high..-1:
    one from the component before, and one from any earlier node.
    """
    groups = _blocks(stream, n, size, 0, high)
    node = np.arange(n)
    size = min(size, n)
    start = node - node % size
    head, first = node[size:], start[size:]
    for earliest in first - size, 0:
        tail = stream.uniform(earliest, first - 1, len(head))
        groups.append((tail, head, stream.uniform(-high, -1, len(head))))
    return by_tail(join(n, *groups))


def nested(stream: Stream, n: int, size: int = 16, high: int = 10_000) -> Draft:
    """One strong component, made of blocks of `size` nodes that form a binary tree; m ≤ 6n.

    A block is built as a component of `layered` is, with weights of 1..high. One arc enters it, at
    its first node, from a random node of its parent. One leads back to the parent's first node.
    """
    groups = _blocks(stream, n, size, 1, high)
    size = min(size, n)
    first = np.arange(size, n, size)
    last, count = np.minimum(first + size, n) - 1, len(first)
    parent = (first // size - 1) // 2 * size
    down = stream.uniform(parent, parent + size - 1, count), first, stream.uniform(1, high, count)
    up = stream.uniform(first, last, count), parent, stream.uniform(1, high, count)
    return by_tail(join(n, *groups, down, up))


def _blocks(stream: Stream, n: int, size: int, low: int, high: int) -> list[Group]:
    """Runs of `size` nodes, each with a cycle and three random arcs a node."""
    within("n", n, 1)
    within("size", size, 1)
    within("high", high, 1, LARGEST_WEIGHT)
    check_room(6 * n)
    size = min(size, n)
    node = np.arange(n)
    start = node - node % size
    width = np.minimum(size, n - start)
    groups: list[Group] = []
    tail, first, span = node[width > 1], start[width > 1], width[width > 1]
    for step in [1, *(stream.uniform(1, span - 1, len(tail)) for _ in range(3))]:
        head = first + (tail - first + step) % span
        groups.append((tail, head, stream.uniform(low, high, len(tail))))
    return groups


def broom(stream: Stream, n: int) -> Draft:
    """A path of n unit arcs from the source, which also has some √n leaves beyond the path's end.

    The leaves wait in the queue while the whole path passes through it. Their number is one below
    a power of two, so that each node of the path enters a binary heap on a new level.
    """
    within("n", n, 1)
    check_room(2 * n)
    leaves = 2 ** round(math.log2(n) / 2) - 1
    weights = n + 1 + stream.states(leaves).argsort(kind="stable")
    path = np.arange(n)
    return join(n + 1 + leaves, (0, n + 1 + np.arange(leaves), weights), (path, path + 1, 1))


def exponential(stream: Stream, n: int | None = None, k: int | None = None) -> Draft:
    """Acyclic, on n = 2k + 1 nodes, and greedy needs 3·2^k - 2 scans; give n or k.

    Each of k levels can be crossed for nothing, or by a detour that first costs more than any
    later node and then saves more than all later detours together. So greedy finishes the later
    levels, takes the detour, and does them all again. An even n adds a node at the end.
    """
    if n is None and k is not None:
        within("k", k, 1, _MOST_LEVELS)
        n = 2 * k + 1
    elif n is None or k is not None:
        raise InputError("give either n or k")
    within("n", n, 3, 2 * _MOST_LEVELS + 2)
    k = (n - 1) // 2
    top = 2 * np.arange(k)
    saving = np.array([1 << level for level in reversed(range(k))], np.int64 if k < 62 else object)
    last = np.arange(2 * k, n - 1)
    detours = (top, top + 1, 2 * saving), (top + 1, top + 2, -3 * saving)
    return by_tail(join(n, (top, top + 2, 0), *detours, (last, last + 1, 0)))


def decrease_heavy(stream: Stream, n: int) -> Draft:
    """Dense and strongly connected, and nearly every arc causes a decrease; m ≈ n²/2.

    Node i is settled i-th and has an arc to every later node. Each arc turns the greatest key in
    the queue into the least, which is a binary heap's worst case.
    """
    within("n", n, 2)
    check_room(n * (n - 1) // 2 + 1)
    tail, column = np.triu_indices(n, 1)
    head = n + tail - column  # the last node first
    weights = np.where(head == tail + 1, 1, (n - tail) * n + head - tail)
    return join(n, (tail, head, weights), (n - 1, 0, 1))
