"""The `[[graphs]]` tables of a spec, multiplied out into recipes that a worker can follow."""

import glob
import hashlib
import inspect
import itertools
import os
import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import numpy as np

import splab.io
from splab.core.errors import InputError, SplabError, did_you_mean
from splab.core.graph import Graph
from splab.families import complete, generate, users_function
from splab.lab.measuring import graph_name
from splab.lab.sweep.parts import Code, Packer, unpack

_TRIAL_NODES = 512
_TRIAL_BYTES = 2**24


@dataclass(frozen=True)
class Recipe:
    description: dict[str, Any]
    """What the results call this graph. It holds no path of this machine."""
    arguments: dict[str, Any]
    """Of `generate` or of `read`."""
    source: Any = None
    path: str = ""
    digest: str = field(default="", repr=False)
    """Of the file, or of the code of a user's family."""
    family: Code | None = field(default=None, repr=False)

    def build(self, file: IO[bytes] | None = None) -> Graph:
        """A file's graph is read from `file` if there is one."""
        if self.path:
            return splab.io.read(file or self.path, progress=False, **self.arguments)
        if self.family:
            return generate(**self.arguments | {"family": unpack(self.family)})
        return generate(**self.arguments)


def recipes(table: Any, folder: Path, packer: Packer) -> Iterator[Recipe]:
    """One for each combination of the table's lists. Files are found relative to `folder`."""
    if not isinstance(table, Mapping) or ("family" in table) == ("file" in table):
        raise InputError('give either family = "NAME" or file = "PATH"')
    lists = {key: listed(key, value) for key, value in table.items()}
    if "file" in lists:
        reading = inspect.signature(splab.io.read).parameters
        check_keys(lists, ["file", *(name for name in reading if name != "progress")])
        found = [name for pattern in lists["file"] for name in matching(pattern, folder)]
        digests = {name: _digest_of(folder / name) for name in found}
        for settings in _product(lists | {"file": found}):
            yield _of_file(settings, folder, digests[settings["file"]])
    else:
        for settings in _product(lists):
            yield _of_family(settings, packer)
        if not all(map(users_function, lists["family"])):
            _warn_of_twins(lists.get("seed", []))


def try_out(wanted: Iterable[Recipe]) -> None:
    """Raise for what only building reveals: a value out of range, a column or a node that is not
    there. To keep that quick, a large family is tried in small and a large file not at all."""
    for _, same in itertools.groupby(
        wanted, lambda recipe: (recipe.digest, recipe.path, recipe.arguments)
    ):
        first, *others = same
        if first.family:  # a user's code runs only in a worker
            continue
        if first.path and os.path.getsize(first.path) > _TRIAL_BYTES:
            continue
        shrunk = first.arguments.get("n", 0) > _TRIAL_NODES
        graph = None
        for recipe in first, *others:
            try:
                if graph is None:
                    small: dict[str, Any] = first.arguments | {"n": _TRIAL_NODES}
                    graph = generate(**small) if shrunk else first.build()
                if recipe.source is None and graph.source is None:
                    raise InputError("the file names no source, so add source = NODE")
                if recipe.source is not None and not (shrunk and isinstance(recipe.source, int)):
                    graph.nodes.position(recipe.source)
            except SplabError as error:
                raise InputError(f"{graph_name(recipe.description)}: {error}") from None


def listed(key: str, value: Any) -> list[Any]:
    """The values that a key takes: those of its list, or its only one."""
    if isinstance(value, str | bytes | Mapping | type) or not isinstance(value, Iterable):
        value = [value]
    values = [item.item() if isinstance(item, np.generic) else item for item in value]
    if not values:
        raise InputError(f"{key} is an empty list, which would leave no cell to run")
    return values


def check_keys(keys: Iterable[Any], known: Collection[str]) -> None:
    for key in keys:
        if key not in known:
            hint = did_you_mean(str(key).lower(), known)
            raise InputError(f"unknown key {key!r}; {hint}the keys are {', '.join(known)}")


def file_digest(file: Any) -> str:
    return hashlib.file_digest(file, "sha256").hexdigest()


def _product(lists: dict[str, list[Any]]) -> Iterator[dict[str, Any]]:
    """Sources vary fastest, so that a worker builds a graph once for all of them."""
    keys = sorted(lists, key=lambda key: key == "source")
    for values in itertools.product(*(lists[key] for key in keys)):
        yield dict(zip(keys, values, strict=True))


def matching(pattern: Any, folder: Path) -> list[str]:
    if not isinstance(pattern, str | os.PathLike):
        raise InputError(f"file must be a path, not {pattern!r}")
    name = os.fspath(pattern)
    if os.path.isfile(folder / os.path.expanduser(name)):
        return [os.path.normpath(os.path.expanduser(name))]
    matches = glob.glob(os.path.expanduser(name), root_dir=folder, recursive=True)
    found = sorted(os.path.normpath(match) for match in matches if (folder / match).is_file())
    if not found:
        raise InputError(f"no file matches {name!r}, starting from {folder}")
    return found


def _digest_of(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return file_digest(file)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def _of_file(settings: dict[str, Any], folder: Path, digest: str) -> Recipe:
    options = {key: value for key, value in settings.items() if key not in ("file", "source")}
    splab.io.Limits.of(options.get("limits"))
    description = {"file": settings["file"]}
    for key, value in sorted(settings.items()):
        if key != "limits" and value is not None:
            if not isinstance(value, str | int):
                raise InputError(f"{key} must be a text, a whole number or a truth, not {value!r}")
            # A graph's name leaves out what is False, and these two graphs must not share one.
            description[key] = "false" if value is False else value
    path = str(folder / settings["file"])
    return Recipe(description, options, settings.get("source"), path, digest)


def _of_family(settings: dict[str, Any], packer: Packer) -> Recipe:
    source, family = settings.pop("source", None), settings.pop("family")
    arguments = complete(family, **settings)
    description = arguments if source is None else arguments | {"source": source}
    if function := users_function(family):
        if not isinstance(source, str | int | None):
            raise InputError(f"source must be a text or a whole number, not {source!r}")
        code = packer.pack(function)
        return Recipe(description, arguments, source, digest=code.digest, family=code)
    if source is not None and (type(source) is not int or source < 1):
        raise InputError(f"a family's nodes count from 1, so source cannot be {source!r}")
    return Recipe(description, arguments, source)


def _warn_of_twins(seeds: list[int]) -> None:
    if twins := [seed for seed in seeds if seed % 2 == 0 and seed - 1 in seeds]:
        message = f"seeds {twins[0] - 1} and {twins[0]} draw the same arcs; use odd seeds"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
