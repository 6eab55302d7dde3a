"""What a sweep adds to each cell: isolation in a process, an identity and a line on disk."""

import itertools

import splab
from splab.lab.measuring import measure

STRATEGIES = ["fifo", "deque", "greedy", "tlg"]
QUEUES = ["list", "binary", "dial", "ring", "pairing"]
SEEDS = range(1, 100, 2)
CELLS = len(STRATEGIES) * len(QUEUES) * len(SEEDS)


def test_sweep_of_1000_tiny_cells(race, note, benchmark, tmp_path):
    spec = {"strategies": STRATEGIES, "queues": QUEUES, "engine": "python", "repeats": 1}
    spec["graphs"] = [{"family": "rand-4", "n": 8, "seed": SEEDS}]
    files = (tmp_path / f"{number}.jsonl" for number in itertools.count())

    def in_a_loop():
        graphs = (splab.generate("rand-4", 8, seed=seed) for seed in SEEDS)
        return [
            measure(graph, {}, strategy, queue, engine="python")
            for graph, strategy, queue in itertools.product(graphs, STRATEGIES, QUEUES)
        ]

    def check(name, cells):
        assert [cell.status for cell in cells] == ["ok"] * CELLS, name

    ratio = race(lambda: splab.sweep(spec, next(files)), {"a plain loop": in_a_loop}, check)
    extra = benchmark.stats.stats.median * (1 - ratio) / CELLS
    note(f"        {1e3 * extra:.2f} ms more a cell, the worker's start included")
