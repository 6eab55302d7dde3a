"""What a caller may say about a file: the limits on its size, and how to read it."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from splab.core.errors import InputError, LimitError

_PUNCTUATION = "\t !#$%&*,/:;<=>?@\\^_`|~"
_UNITS = {
    "nodes": "nodes",
    "arcs": "arcs",
    "line_length": "bytes in a line",
    "size": "bytes once decompressed",
    "xml_depth": "levels of XML nesting",
}


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The most that `read` accepts, so that a damaged or hostile file fails early."""

    nodes: int = 100_000_000
    arcs: int = 500_000_000
    line_length: int = 2**24
    """Bytes in a line, in a row whose quoted cells span lines, or in an XML tag."""
    size: int = 2**35
    """Bytes after decompression."""
    xml_depth: int = 200

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if not isinstance(value, int | float) or not value >= 1:
                raise InputError(f"the limit on {field.name} must be 1 or more, not {value!r}")

    @classmethod
    def of(cls, given: "Limits | Mapping[str, int] | None") -> "Limits":
        """The defaults, with those changed that a mapping names."""
        if isinstance(given, Limits):
            return given
        if given is not None and not (isinstance(given, Mapping) and set(given) <= set(_UNITS)):
            raise InputError(f"limits can be set on {', '.join(_UNITS)}; not {given!r}")
        return cls(**(given or {}))

    def check(self, name: str, amount: int, where: str) -> None:
        """Raise `LimitError` if `amount` is over the limit of that name."""
        limit = getattr(self, name)
        if amount > limit:
            raise LimitError(
                f"{where}: more than the limit of {limit} {_UNITS[name]}; "
                f"if that is meant, raise it with limits=Limits({name}=...)"
            )


@dataclass(frozen=True, kw_only=True)
class Options:
    """The arguments of `read` that a format's reader needs. None leaves the choice to it."""

    weight: Any = None
    directed: bool | None = None
    tail: str | int | None = None
    head: str | int | None = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    comment: str | None = None
    labels: str | None = None
    skip: int | None = None
    numbers: str | None = None

    def __post_init__(self) -> None:
        for name, allowed in (
            ("directed", (True, False)),
            ("header", (True, False)),
            ("decimal", (".", ",")),
            ("numbers", ("decimal", "fraction")),
            ("labels", ("integer", "text")),
        ):
            value = getattr(self, name)
            if value is not None and value not in allowed:
                raise InputError(f"{name} must be {allowed[0]!r} or {allowed[1]!r}, not {value!r}")
        for name in "delimiter", "comment":
            value = getattr(self, name)
            if value is None or (name, value) == ("comment", ""):
                continue
            if not (isinstance(value, str) and len(value) == 1 and value in _PUNCTUATION):
                raise InputError(f"{name} must be one punctuation mark or blank, not {value!r}")
        if self.skip is not None and (not isinstance(self.skip, int) or self.skip < 0):
            raise InputError(f"skip must be a number of lines, not {self.skip!r}")

    def allow_only(self, where: str, format: str, *names: str) -> None:
        """Refuse an option that the format has no use for, so that none is ignored."""
        names += "directed", "numbers", *(["weight"] if self.weight is False else [])
        for name, value in vars(self).items():
            if value is not None and name not in names:
                raise InputError(f"{where}: {name}={value!r} does not apply to {format}")
