"""Where each field lies among a layout's words. That follows from its description alone."""

import struct
import sys
from typing import NamedTuple

from splab.engine.layout import BOOL, FLOAT, INT, ArrayKind, Description

_TRUTH = "?7x" if sys.byteorder == "little" else "7x?"


class Reader(NamedTuple):
    """Unpacks some numbers, and passes over all other words."""

    numbers: struct.Struct
    fields: list[tuple[int, str]]
    """For each number, its object's index and its name."""


class Offsets:
    """The fields' words, and then one for each of the function's further arguments."""

    def __init__(self, description: Description, arguments: int) -> None:
        self.byte_of: dict[tuple[int, str], int] = {}
        self._numbers: dict[tuple[int, str], str] = {}
        self._readers: dict[tuple[int, ...], Reader] = {}
        codes = ""
        for index, (_, kinds) in enumerate(description):
            for name, kind in kinds:
                self.byte_of[index, name] = 8 * len(codes)
                if isinstance(kind, ArrayKind):
                    codes += "q" * (1 + kind.ndim)
                elif isinstance(kind, str):
                    codes += "d" if kind == FLOAT else "q"
                    self._numbers[index, name] = {INT: "q", FLOAT: "d", BOOL: _TRUTH}[kind]
        self.fields = struct.Struct(f"={codes}{8 * arguments}x")
        self.arguments, self.first_argument = struct.Struct("q" * arguments), 8 * len(codes)

    def reader(self, objects: tuple[int, ...]) -> Reader:
        """For the numbers of the objects of these indices."""
        if objects not in self._readers:
            fields, codes, end = [field for field in self._numbers if field[0] in objects], "=", 0
            for field in fields:
                codes += f"{self.byte_of[field] - end}x{self._numbers[field]}"
                end = self.byte_of[field] + 8
            self._readers[objects] = Reader(struct.Struct(codes), fields)
        return self._readers[objects]
