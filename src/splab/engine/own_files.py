"""Digests of splab's own files, for whatever must be done again after an edit to them."""

import os

from splab.engine.walk import digest, seal

ROOT = os.path.dirname(os.path.dirname(__file__))


def source_digest(*places: str) -> str:
    """Of some files, and of the Python files at any depth in some folders, of the package."""
    files = []
    for place in places:
        path = os.path.join(ROOT, place)
        if place.endswith(".py"):
            files.append(path)
        for folder, subfolders, names in os.walk(path):
            subfolders[:] = sorted(set(subfolders) - {"__pycache__"})
            files += (os.path.join(folder, name) for name in sorted(names) if name.endswith(".py"))
    return digest(*(seal(text_of(file)) for file in files))


def text_of(path: str) -> bytes:
    """The same on every system."""
    with open(path, "rb", buffering=0) as file:
        return file.read().replace(b"\r\n", b"\n")
