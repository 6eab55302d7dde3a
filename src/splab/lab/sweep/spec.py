"""Read a spec, from a TOML file or a mapping, and multiply it out into tasks.

Every key and every name is checked here, so a slip costs a message rather than a night's run.
"""

import itertools
import math
import os
import tomllib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from splab.core import registry
from splab.core.errors import InputError
from splab.lab.measuring import DEFAULT, check_settings, chosen, pair
from splab.lab.sweep.dependencies import has_own_plan
from splab.lab.sweep.graphs import Recipe, check_keys, listed, matching, recipes
from splab.lab.sweep.parts import Packer, library_digest
from splab.lab.sweep.results import decoded
from splab.lab.sweep.task import Task
from splab.lab.terms import hints_for

VERSION = 1
_DEFAULTS: dict[str, Any] = {
    "graphs": None,
    "strategies": "auto",
    "queues": "default",
    "engine": "auto",
    "repeats": 3,
    "max_seconds": 60,
    "max_scans": None,
    "hints": None,
    "plugins": None,
    "version": VERSION,
}
_MOST_CELLS = 1_000_000


def read_spec(spec: Any, plugins: Iterable[Any] = (), **overrides: Any) -> list[Task]:
    """The distinct tasks, graph by graph. An override that is not None replaces a setting."""
    if not isinstance(spec, Mapping | str | os.PathLike):
        raise InputError(f"a spec is a TOML file's path or a mapping, not {spec!r:.80}")
    for path in plugins:
        registry.load_plugin(path)
    given = {key: value for key, value in overrides.items() if value is not None}
    if isinstance(spec, Mapping):
        return _tasks({**spec, **given}, Path.cwd())
    try:
        return _tasks(_parsed(Path(spec)) | given, Path(spec).absolute().parent)
    except InputError as error:
        raise InputError(f"{os.fspath(spec)}: {error}") from error.__cause__


def files_of(spec: Any) -> list[Path]:
    """The spec and each file that it names. Its mistakes are left for `read_spec` to report."""
    files = [] if isinstance(spec, Mapping) else [Path(spec)]
    folder = files[0].absolute().parent if files else Path.cwd()
    with suppress(InputError):
        settings = _parsed(files[0]) if files else spec
        patterns = listed("plugins", settings["plugins"]) if settings.get("plugins") else []
        for table in listed("graphs", settings.get("graphs")):
            if isinstance(table, Mapping) and "file" in table:
                patterns += listed("file", table["file"])
        files += (folder / name for pattern in patterns for name in matching(pattern, folder))
    return files


def _parsed(path: Path) -> dict[str, Any]:
    try:
        text = decoded(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    except UnicodeError:
        raise InputError("it is not UTF-8 text; save it as UTF-8") from None
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        hint = "; `splab compare` shows a file of results" if text.startswith("{") else ""
        raise InputError(f"not valid TOML: {error}{hint}") from None


def _tasks(spec: dict[str, Any], folder: Path) -> list[Task]:
    if spec.get("version", VERSION) != VERSION:
        raise InputError(f"it has version {spec['version']!r}, and this splab reads {VERSION}")
    if "timeout" in spec:
        raise InputError("unknown key 'timeout'; did you mean 'max_seconds'?")
    check_keys(spec, _DEFAULTS)
    spec = _DEFAULTS | spec
    engines = listed("engine", spec["engine"])
    seconds, scans, repeats = spec["max_seconds"], spec["max_scans"], spec["repeats"]
    for engine in engines:
        check_settings(engine, repeats, max_seconds=seconds, max_scans=scans)
    seconds = None if seconds in (None, math.inf) else float(seconds)  # JSON has no infinity
    scans = scans and int(scans)

    for path in listed("plugins", spec["plugins"]) if spec["plugins"] else ():
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"plugins must be paths of Python files, not {path!r}")
        registry.load_plugin(folder / os.path.expanduser(path))
    strategies = chosen(listed("strategies", spec["strategies"]), registry.strategies)
    queues = chosen(listed("queues", spec["queues"]), registry.queues)
    packer = Packer()
    graphs = _recipes(spec["graphs"], folder, packer)
    pairs, rivals = [], []
    for wanted, given in itertools.product(strategies, queues):
        strategy, queue = pair(wanted, given)
        rivals.append(queue)
        chooses_queue = given in DEFAULT and has_own_plan(strategy)
        pairs.append((packer.pack(strategy), packer.pack(queue), chooses_queue))

    if (count := len(graphs) * len(engines) * len(pairs)) > _MOST_CELLS:
        raise InputError(f"that makes {count:,} cells, and a sweep takes {_MOST_CELLS:,} at most")
    library = library_digest()
    settings = int(repeats), seconds, scans, hints_for(rivals, spec["hints"])
    tasks = (
        Task(recipe, strategy, queue, chooses, library, engine, *settings)
        for recipe, engine, (strategy, queue, chooses) in itertools.product(graphs, engines, pairs)
    )
    return list({task.identity["id"]: task for task in tasks}.values())


def _recipes(tables: Any, folder: Path, packer: Packer) -> list[Recipe]:
    if not tables:
        raise InputError("it names no graph; add a [[graphs]] table with a family or a file")
    found: list[Recipe] = []
    for number, table in enumerate(listed("graphs", tables), 1):
        try:
            for key in _DEFAULTS.keys() & table if isinstance(table, Mapping) else ():
                raise InputError(f"{key} holds for all graphs; move it above the first [[graphs]]")
            found += itertools.islice(recipes(table, folder, packer), _MOST_CELLS + 1)
        except InputError as error:
            raise InputError(f"[[graphs]] number {number}: {error}") from None
    return found
