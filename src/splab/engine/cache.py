"""Compiled code on disk: one file for each digest, so an entry is never stale, only unused.

The folder is $SPLAB_CACHE_DIR, else `splab` in $NUMBA_CACHE_DIR or in the user's cache folder. It
may be deleted at any time. A damaged entry or an unwritable folder costs a compilation.
"""

import hashlib
import os
import tempfile
from contextlib import suppress
from pathlib import Path

_HEADER = b"splab code 1\n"


def folder() -> Path:
    if chosen := os.environ.get("SPLAB_CACHE_DIR"):
        return Path(chosen)
    for name in "NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA":
        if base := os.environ.get(name):
            return Path(base, "splab")
    return Path.home() / ".cache" / "splab"


def load(digest: str) -> bytes | None:
    with suppress(OSError, RuntimeError):  # RuntimeError: the user has no home
        entry = (folder() / digest).read_bytes()
        code = entry[len(_seal(b"")) :]
        if entry.startswith(_seal(code)):
            return code
    return None


def save(digest: str, code: bytes) -> None:
    with suppress(OSError, RuntimeError):
        folder().mkdir(0o700, parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder()) as scratch:
            draft = Path(scratch, digest)
            draft.write_bytes(_seal(code) + code)
            draft.replace(folder() / digest)


def _seal(code: bytes) -> bytes:
    return _HEADER + hashlib.sha256(code).digest()
