"""SPLIB's generators one draw at a time: the oracle for the vectorised ones."""

import math


class Draws:
    def __init__(self, seed):
        self.x = seed if seed % 2 else seed - 1

    def uniform(self, a, b):
        self.x = self.x * 5**13 % 2**31
        return min(b, a + math.floor(self.x / 2147483647.0 * (b - a + 1)))

    def pair(self, k):
        first = second = self.uniform(1, k)
        while second == first:
            second = self.uniform(1, k)
        return first, second


def random(seed, n, m, low=0, high=10**4, potential=0):
    draws, second = Draws(seed), Draws(2 * seed + 1)
    arcs = [(1, 2, 1), (n, 1, 1)] + [(v, v + 1, 1) for v in range(2, n)]
    arcs += [(*draws.pair(n), draws.uniform(low, high)) for _ in range(m - n)]
    p = [second.uniform(0, potential) for _ in range(n + 1)]
    return grouped([(u, v, w + p[u] - p[v]) for u, v, w in arcs])


def acyclic(seed, n, low, high, path=None):
    draws = Draws(seed)
    arcs = [(v, v + 1, path or draws.uniform(low, high)) for v in range(1, n)]
    arcs += [(*sorted(draws.pair(n)), draws.uniform(low, high)) for _ in range(15 * n + 1)]
    return grouped(arcs)


def grid(seed, layers, size, between=(1000, 10**4), hard=False, power=0, artificial=False):
    draws, n, arcs = Draws(seed), layers * size, []
    if artificial:
        arcs += [(n + 2, v, 10**8) for v in range(n, 0, -1)] + [(n + 2, n + 1, 0)]
    for base in range(0, n, size):
        for y in range(size):
            u, v = base + y + 1, base + (y + 1) % size + 1
            for ends in [(u, v)] if hard else [(u, v), (v, u)]:
                arcs.append((*ends, draws.uniform(1, 1) if hard else draws.uniform(0, 10**4)))
        for _ in range(64 if hard else 0):
            u, v = draws.pair(size)
            arcs.append((base + u, base + v, draws.uniform(0, 100)))
    arcs += [(n + 1, y + 1, draws.uniform(*between)) for y in range(size)]
    for x in range(layers):
        for gap in (1, 6, 11, 16, 21) if hard else (1,):
            for u in range(x * size + 1, (x + 1) * size + 1) if x + gap < layers else ():
                arcs.append((u, u + gap * size, draws.uniform(*between) * gap**power))
    return grouped(arcs)


def grouped(arcs):
    owners = sorted(arc[0] for arc in arcs)
    pointer = {node: slot for slot, node in reversed(list(enumerate(owners)))}
    for slot, node in enumerate(owners):
        while (tail := arcs[slot][0]) != node:
            arcs[slot], arcs[pointer[tail]] = arcs[pointer[tail]], arcs[slot]
            pointer[tail] += 1
    return arcs
