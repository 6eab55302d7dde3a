"""The operations that a run made on its queues, apart from the graph: kept, saved and loaded.

A strategy may use several queues, and each has a log of its own. A log holds the key of each node
that left, so that a replay can check any backend, however it breaks ties. A file is a NumPy archive
with a JSON header, and no pickles.
"""

import json
import os
import zipfile
import zlib
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, Self

import numpy as np

from splab.core.contracts import QueueSpec
from splab.core.errors import InputError
from splab.core.types import Array, Number
from splab.io import Limits
from splab.io.atomic import atomic_write
from splab.lab.trace.log import DECREASE, PEEK, POP, PUSH, Log
from splab.lab.trace.replay import Replay, replay

FORMAT, VERSION = "splab recording", 1
_COLUMNS = ("codes", "nodes", "keys")


@dataclass(frozen=True, repr=False, eq=False)
class Recording:
    about: str
    """The run that was recorded."""
    logs: list[Log]

    def __len__(self) -> int:
        return sum(len(log.codes) for log in self.logs)

    def counts(self) -> dict[str, int]:
        names = {"pushes": PUSH, "decreases": DECREASE, "peeks": PEEK, "pops": POP}
        return {
            name: sum(int((log.codes == code).sum()) for log in self.logs)
            for name, code in names.items()
        }

    def replay(self, queues: Any = "all", **options: Any) -> Replay:
        """Time these operations on each backend. See `replay.replay` for the options."""
        return replay(self, queues, **options)

    def save(self, path: str | os.PathLike[str]) -> None:
        specs = [
            {"capacity": spec.capacity, "dtype": spec.dtype.name, "span": _text(spec.span)}
            for spec, *_ in self.logs
        ]
        header = {"format": FORMAT, "version": VERSION, "about": self.about, "queues": specs}
        arrays: dict[str, Any] = {"header": _packed(header)}
        for i, (_, codes, nodes, keys) in enumerate(self.logs):
            stored = _packed([_text(key) for key in keys]) if keys.dtype.kind == "O" else keys
            arrays |= {f"codes{i}": codes, f"nodes{i}": nodes, f"keys{i}": stored}
        with atomic_write(path, "wb") as file:
            np.savez_compressed(file, **arrays)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        try:
            with open(path, "rb") as file, np.lib.npyio.NpzFile(file) as archive:
                header = json.loads(archive["header"].tobytes())
                if (header["format"], header["version"]) != (FORMAT, VERSION):
                    found = f"{header['format']}, version {header['version']}"
                    raise ValueError(f"it is a {found}, and this splab reads version {VERSION}")
                logs = [
                    _log(spec, *(archive[f"{column}{i}"] for column in _COLUMNS))
                    for i, spec in enumerate(header["queues"])
                ]
                return cls(str(header["about"]), logs)
        except _DAMAGE as error:
            raise InputError(f"cannot read {os.fspath(path)} as a recording: {error}") from None

    def __repr__(self) -> str:
        counts = ", ".join(f"{count:,} {name}" for name, count in self.counts().items())
        return f"<Recording of {self.about}: {counts}>"


_DAMAGE = (
    *(OSError, EOFError, zipfile.BadZipFile, zlib.error, MemoryError, RuntimeError),
    *(ValueError, LookupError, TypeError, AttributeError, ArithmeticError),
)


def _log(about: dict[str, Any], codes: Array, nodes: Array, keys: Array) -> Log:
    """Compiled code checks no index, so everything that becomes one is checked here."""
    if about["dtype"] not in ("int64", "float64", "object"):
        raise ValueError(f"a queue has keys of the type {about['dtype']}")
    spec = QueueSpec(int(about["capacity"]), about["dtype"], _number(about["span"]))
    if not 0 < spec.capacity <= Limits().nodes:
        raise ValueError(f"a queue has the capacity {spec.capacity}")
    if spec.dtype.kind == "O":
        keys = np.array([_number(text) for text in json.loads(keys.tobytes())], object)
    if codes.dtype != np.uint8 or nodes.dtype != np.uint32 or keys.dtype != spec.dtype:
        raise ValueError("its arrays have the wrong types")
    if codes.ndim != 1 or not codes.shape == nodes.shape == keys.shape:
        raise ValueError("its arrays differ in length")
    if (codes > POP).any() or (nodes >= spec.capacity).any() or (keys != keys).any():
        raise ValueError("an operation, a node or a key is out of range")
    return Log(spec, codes, nodes, keys)


def _packed(value: Any) -> Array:
    return np.frombuffer(json.dumps(value).encode(), np.uint8)


def _text(number: Number) -> str | None:
    """Exact, and with its type. Hexadecimal, since Python limits the digits of a decimal int."""
    number = number.item() if isinstance(number, np.generic) else number
    if isinstance(number, float | Decimal):
        return f"{'float' if isinstance(number, float) else 'decimal'} {number}"
    if isinstance(number, Fraction):
        return f"fraction {number.numerator:x} {number.denominator:x}"
    return None if number is None else f"int {number:x}"


def _number(text: str | None) -> Number:
    if text is None:
        return None
    kind, *words = text.split()
    if kind == "fraction":
        return Fraction(int(words[0], 16), int(words[1], 16))
    if kind == "int":
        return int(words[0], 16)
    return {"float": float, "decimal": Decimal}[kind](*words)
