"""The critical path of a project: the longest path through its tasks sets the finishing date."""

import splab

# Each task, its days, and the tasks that must be finished before it starts.
TASKS = {
    "foundation": (5, []),
    "walls": (10, ["foundation"]),
    "roof": (4, ["walls"]),
    "plumbing": (6, ["walls"]),
    "wiring": (3, ["roof"]),
    "garden": (7, ["foundation"]),
    "plaster": (5, ["plumbing", "wiring"]),
    "handover": (0, ["plaster", "garden"]),
}

arcs = [(earlier, task, days) for task, (days, needs) in TASKS.items() for earlier in needs]
arcs += [("start", task, days) for task, (days, needs) in TASKS.items() if not needs]
finish = splab.solve(arcs, "start", longest=True)
finish.verify()

# The longest way from each task to the end tells how late it may finish.
remaining = splab.solve([(b, a, days) for a, b, days in arcs], "handover", longest=True)
total = finish.dist["handover"]

print(f"{total} days:", " -> ".join(finish.path("handover")))
for task in TASKS:
    slack = total - finish.dist[task] - remaining.dist[task]
    print(f"{task:12} done on day {finish.dist[task]:2}, with {slack} days to spare")
