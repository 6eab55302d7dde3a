"""Tables in binary files: Parquet and Feather by Arrow, workbooks by openpyxl, and zip archives.

Each declares its size, which is held to the limits before anything is unpacked. Arrow's tables
follow the rules of frames. A sheet or a zip's member goes back to the readers of text.
"""

import csv
import io
import lzma
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from typing import IO, Any, TypeAlias

from splab.core.errors import InputError, LimitError, SplabError
from splab.core.graph import Graph
from splab.io.extras import needed
from splab.io.options import Limits, Options
from splab.io.telling import listing, warn

ReadText: TypeAlias = Callable[[IO[Any], str, Options], Graph]
"""Reads an open file, which errors call by the given name."""

_ALWAYS_ALLOWED = 2**26  # bytes, however well they are packed
_CELL = 8  # bytes that a cell takes at the least, once it is read
_ROWS_IN_A_SHEET = 2**20
_NO_TABLE = re.compile(r"(?i)(?:.*/)?(?:|\.[^/]*|(?:readme|licen[cs]e|copying)[^/]*)|__MACOSX/.*")


@dataclass
class Container:
    file: IO[bytes]
    """It can seek."""
    name: str
    options: Options
    limits: Limits
    read_text: ReadText

    def read(self, kind: str) -> Graph:
        """`kind` is what the first bytes say."""
        try:
            if kind == "zip":
                return self._zip()
            return self._frame(*(self._parquet() if kind == "parquet" else self._feather()))
        except MemoryError:
            raise LimitError(f"{self.name} does not fit in the memory, once unpacked") from None

    def _parquet(self) -> tuple[Any, str]:
        from pyarrow import parquet

        with self._as("a Parquet file"):
            file = parquet.ParquetFile(self.file)
            about = file.metadata
            groups = [about.row_group(i) for i in range(about.num_row_groups)]
            rows = max(about.num_rows, sum(group.num_rows for group in groups))
            self.limits.check("arcs", rows, self.name)
            self._check_shape(rows, about.num_columns)
            self._check_size(sum(group.total_byte_size for group in groups))
            return file.read().to_pandas(), "Parquet"

    def _feather(self) -> tuple[Any, str]:
        import pyarrow as pa
        from pyarrow import dataset

        with self._as("a Feather file"):
            fragment = dataset.IpcFileFormat().make_fragment(pa.PythonFile(self.file, "r"))
            rows = fragment.count_rows()
            self.limits.check("arcs", rows, self.name)
            self._check_shape(rows, len(fragment.physical_schema))
            file, batches, size = pa.ipc.open_file(self.file), [], 0
            for batch in map(file.get_batch, range(file.num_record_batches)):
                size += batch.nbytes  # no header gives that of the text
                self._check_size(size)
                batch.validate(full=True)
                batches.append(batch)
            return pa.Table.from_batches(batches, file.schema).to_pandas(), "Feather"

    def _frame(self, frame: Any, format: str) -> Graph:
        from splab.io.adapters.frames import from_frame

        return from_frame(frame, self.options, self.name, format)

    def _zip(self) -> Graph:
        with self._as("a zip archive"):
            archive = zipfile.ZipFile(self.file)
        members = {each.filename: each for each in archive.infolist()}
        if "xl/workbook.xml" in members:
            self._check_size(sum(each.file_size for each in archive.infolist()))
            return self._workbook()
        if "xl/workbook.bin" in members or {"mimetype", "content.xml"} <= set(members):
            raise InputError(
                f"{self.name} is an OpenDocument or .xlsb workbook; save it as .xlsx or as CSV"
            )
        if members and all(name.endswith(".npy") for name in members):
            raise InputError(f"{self.name} is NumPy's .npz; load it, and pass the matrix")
        tables = [name for name in members if not _NO_TABLE.fullmatch(name)]
        if self.options.sheet is None and len(tables) != 1:
            raise InputError(
                f"{self.name} is a zip archive of {len(tables)} files, not of one table"
                + (f"; choose from {listing(tables)} with sheet=" if tables else "")
            )
        member = members[self._chosen(tables)]
        self._check_size(member.file_size)
        with self._as("a zip archive"):
            file = archive.open(member)
        try:
            with file:
                where = f"{self.name}/{member.filename}"
                graph = self.read_text(file, where, replace(self.options, sheet=None))
        except (zipfile.BadZipFile, zlib.error, lzma.LZMAError) as error:
            raise InputError(f"{self.name}: the zip archive is damaged ({error})") from None
        return graph.read_as(f"{graph.reading}; {member.filename!r} in a zip archive")

    def _workbook(self) -> Graph:
        openpyxl = needed("openpyxl", "excel", f"{self.name}: reading an Excel workbook")
        with self._as("an Excel workbook"), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and the like, which it would not save
            options = {"read_only": True, "data_only": True, "keep_links": False}
            with closing(openpyxl.load_workbook(self.file, **options)) as book:
                sheets = {sheet.title: sheet for sheet in book.worksheets}
                titles = list(sheets)
                if self.options.sheet is None:
                    titles = [t for t in titles if self._has_table(sheets[t])] or titles[:1]
                title = self._chosen(titles)
                rows = list(self._rows(sheets[title]))
        if not any(rows):
            raise InputError(f"{self.name} sheet {title!r} is empty")
        if self.options.sheet is None and len(titles) > 1:
            warn(f"{self.name}: read the first of {listing(titles)}; choose one with sheet=")
        text, width = io.StringIO(), max(map(len, rows), default=0)
        self._check_shape(len(rows), width)
        csv.writer(text).writerows(row + [""] * (width - len(row)) for row in rows)
        text.seek(0)
        as_csv = replace(self.options, sheet=None, delimiter=self.options.delimiter or ",")
        graph = self.read_text(text, f"{self.name} sheet {title!r}", as_csv)
        return graph.read_as(f"Excel sheet {title!r}, as {graph.reading}")

    def _has_table(self, sheet: Any) -> bool:
        """A sheet of notes has one column."""
        return any(len(row) > 1 for row in self._rows(sheet))

    def _rows(self, sheet: Any) -> Iterator[list[str]]:
        """Each row up to its last filled cell."""
        sheet.reset_dimensions()  # the declared ones may be wrong
        cells = 0
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            if number > _ROWS_IN_A_SHEET:
                raise ValueError("it has more rows than Excel allows")
            cells += len(values)
            if cells * _CELL > _ALWAYS_ALLOWED:
                self._check_size(cells * _CELL)
            row = ["" if value is None else _text(value) for value in values]
            while row and not row[-1]:
                row.pop()
            yield row

    def _chosen(self, names: list[str]) -> str:
        """The one that `sheet=` names or numbers from 0, or the first."""
        wanted = str(self.options.sheet or 0)
        if not names:
            raise InputError(f"{self.name} is empty")
        if isinstance(self.options.sheet, str):
            for spelled in str, str.casefold, lambda name: name.rpartition("/")[2]:
                if len(found := [n for n in names if spelled(n) == spelled(wanted)]) == 1:
                    return found[0]
        if wanted in map(str, range(len(names))):
            return names[int(wanted)]
        raise InputError(f"{self.name}: sheet={wanted!r} is not among {listing(names)}")

    def _check_shape(self, rows: int, columns: int) -> None:
        self.limits.check("columns", columns, self.name)
        self._check_size(rows * columns * _CELL)

    def _check_size(self, unpacked: int) -> None:
        self.limits.check("size", unpacked, self.name)
        if unpacked > _ALWAYS_ALLOWED:
            place = self.file.tell()
            packed = self.file.seek(0, io.SEEK_END)
            self.file.seek(place)
            self.limits.check("expansion", unpacked // packed, self.name)

    @contextmanager
    def _as(self, kind: str) -> Iterator[None]:
        """For a damaged file, these libraries raise errors of many types."""
        try:
            yield
        except (SplabError, MemoryError):
            raise
        except Exception as error:
            cause = f"{type(error).__name__}: {error!s:.200}"
            raise InputError(f"{self.name} cannot be read as {kind} ({cause})") from None


def _text(value: Any) -> str:
    """A number has no grouping, so `1.234` gets a fourth place, which rules that reading out."""
    text = str(value)
    return f"{text}0" if isinstance(value, float) and re.search(r"\.\d{3}$", text) else text
