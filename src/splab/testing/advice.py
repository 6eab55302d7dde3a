"""Tell a queue that fails only on some keys how to declare the keys that it takes."""

from functools import partial

from splab.core.contracts import Keys, Queue
from splab.core.guard import declared
from splab.lab.terms import variant
from splab.testing.operations import Operations
from splab.testing.suites import key_suites
from splab.testing.trials import Failure, Trials

_HURRIED = 0.3  # of the patience


def advice(queue: type[Queue], case: Operations, seed: int) -> str:
    """For a failure of a short interpreted case. Empty if its keys are not the cause."""

    def passes(takes: Keys) -> bool:
        suites = list(key_suites(variant(queue, takes=takes), "python", seed))
        with Trials([suite.trial for suite in suites]) as trials:
            try:
                for suite in suites:
                    suite.drive(partial(trials.attempt, suite.trial, share=_HURRIED))
            except Failure:
                return False
        return True

    takes = declared(queue)
    strictest = Keys(integer=True, within_span=True)
    if not (takes.integer and takes.within_span) and passes(strictest):
        wider = [Keys(integer=True, **{rule: True}) for rule in ("nonnegative", "monotone")]
        widest = next(filter(passes, [Keys(integer=True), *wider]), strictest)
        if passes(widest._replace(integer=False)):
            widest = widest._replace(integer=False)
        if widest != Keys():
            rules = ", ".join(f"{rule}=True" for rule, holds in widest._asdict().items() if holds)
            return (
                "It passes the short cases on fewer keys. If it is meant for those, declare them:\n"
                f"    takes = splab.Keys({rules})"
            )
    if case.has_negative_key() and not takes.nonnegative:
        return (
            "If it is not meant for negative keys, declare that:\n"
            "    takes = splab.Keys(nonnegative=True)"
        )
    return ""
