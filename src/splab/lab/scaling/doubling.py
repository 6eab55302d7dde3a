"""Put a claim to the test: double the size, count the work, and judge its growth."""

from typing import Any

from splab.core import registry
from splab.core.errors import InputError
from splab.families import DEFAULT_SEED
from splab.io.progress import progress_bar
from splab.lab.isolation import Isolation
from splab.lab.measuring import check_positive, check_settings, chosen, pair
from splab.lab.scaling import experiments
from splab.lab.scaling.bench import Bench, Settings
from splab.lab.scaling.bounds import as_bound
from splab.lab.scaling.claims import CLAIMS, own_claim
from splab.lab.scaling.series import MEASURES, Series
from splab.lab.scaling.verdicts import Scaling
from splab.lab.terms import is_plug_in, labels

_WORTH_COMPILING = 1024  # as max_n
_INTERPRETED_WORK, _COMPILED_WORK = 1 << 22, 1 << 28  # each takes a few seconds
_SHARE_OF_FIVE = 4  # the paper's claims take a dozen series a queue, so each gets this much less
_WORK_A_NODE = 1024  # lets a sound heap reach any max_n


def scaling(
    strategy: Any = "tlg",
    queues: Any = "all",
    *,
    family: Any = None,
    bound: Any = None,
    measure: str = "work",
    max_n: int = 1 << 18,
    max_work: int | None = None,
    seed: int = DEFAULT_SEED,
    engine: str = "auto",
    repeats: int = 1,
    max_seconds: float | None = 30,
    progress: bool = False,
    **parameters: Any,
) -> Scaling:
    """A verdict for `strategy` on each of the `queues`: on your claim, or else on TLG's five.

    Args:
        family: A family's name, or a function `(n, seed)` that returns a graph. Further keywords
            are its parameters.
        bound: The claim is that the count is O(bound) on that family. Text such as
            "m + n log n", or a function of n and m.
        measure: The count: "work", "steps", "scans", "comparisons" or "misses".
        max_n: The size to double up to.
        max_work: A series ends before a run that would pass so much work. The default is a few
            seconds' worth on the engine in use.
        engine: "auto" compiles what it can, unless `max_n` is small.
        repeats: Timed runs of each graph. Times serve only to notice work that is not counted.
        max_seconds: A run that takes longer ends its series, which then cannot hold.
    """
    check_settings(engine, repeats, max_seconds=max_seconds, max_work=max_work)
    check_positive("max_n", max_n, whole=True)
    top = int(max_n)
    if top < experiments.SMALLEST_TOP:
        raise InputError(
            f"max_n must be at least {experiments.SMALLEST_TOP} to fit a growth, not {top}"
        )
    _check_claim(family, bound, measure, parameters)
    if family is None:
        plan, claims = experiments.of_paper(top, seed), CLAIMS
    else:
        limit, experiment = as_bound(bound), experiments.of_family(family, top, seed, parameters)
        plan, claims = {"own": experiment}, [own_claim(experiment.title, limit, measure)]
    tested, greedy = registry.strategies.get(strategy), registry.strategies.get("greedy")
    classes = [pair(tested, queue)[1] for queue in chosen(queues, registry.queues)]
    names = labels(classes)
    backends = {names[queue]: queue for queue in classes}
    interpreted = _INTERPRETED_WORK // (_SHARE_OF_FIVE if family is None else 1)
    budgets = interpreted, max(_COMPILED_WORK, _WORK_A_NODE * top)
    if max_work is not None:
        budgets = (int(min(max_work, 2**62)),) * 2
    traces_all = family is not None or is_plug_in(tested)
    settings = Settings(_engine(engine, measure, top), repeats, max_seconds, *budgets, traces_all)
    runs: dict[str, dict[str, Series]] = {name: {} for name in backends}
    with progress_bar(len(plan), progress) as advance, Isolation() as isolation:
        bench = Bench(settings, isolation)
        for key, experiment in plan.items():
            part = greedy if experiment.baseline else tested
            for name, series in bench.run(experiment, part, backends, advance).items():
                runs[name][key] = series
            advance("")
    return Scaling(
        tested.full_name(), runs, {key: each.title for key, each in plan.items()}, claims
    )


def _check_claim(family: Any, bound: Any, measure: str, parameters: dict[str, Any]) -> None:
    if measure not in MEASURES:
        raise InputError(f"measure must be one of {', '.join(MEASURES)}, not {measure!r}")
    if bound is None and family is not None:
        raise InputError('a claim needs a bound beside its family, such as "n + m"')
    if family is None:
        given = {"bound": bound is not None, "measure": measure != "work"}
        for name in [*filter(given.get, given), *parameters]:
            raise InputError(f"{name} belongs to a claim of your own, which needs a family too")


def _engine(engine: str, measure: str, top: int) -> str:
    """Only one engine counts comparisons, and only the other misses."""
    if measure == "comparisons":
        return "python"
    if measure == "misses":
        return "compiled"
    if engine == "auto":
        return "compiled" if top >= _WORTH_COMPILING else "python"
    return engine
