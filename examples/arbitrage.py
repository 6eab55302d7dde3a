"""Currency arbitrage: with weights of -log(rate), a round trip that gains is a negative cycle."""

import math

import splab

# Made-up rates. Those of USD, EUR and GBP do not quite agree with each other.
RATES = {
    ("USD", "EUR"): 0.92,
    ("EUR", "USD"): 1.08,
    ("EUR", "GBP"): 0.86,
    ("GBP", "EUR"): 1.15,
    ("GBP", "USD"): 1.28,
    ("USD", "GBP"): 0.77,
    ("USD", "JPY"): 150.0,
    ("JPY", "USD"): 0.0066,
}

try:
    splab.solve([(have, want, -math.log(rate)) for (have, want), rate in RATES.items()], "USD")
    print("no round trip gains")
except splab.NegativeCycleError as found:
    trip = " -> ".join([*found.cycle, found.cycle[0]])
    print(f"{trip} gains {math.exp(-found.weight) - 1:.2%}")
