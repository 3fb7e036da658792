"""From a path to lines of text, whatever the encoding, compression or spreadsheet."""

import codecs
import csv
import gzip
import hashlib
import io
import re
import warnings
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path, PurePath
from typing import IO, Any, TypeAlias

from betabook.errors import InputError
from betabook.records.account import Account, some

MAX_TEXT = 2_000_000_000  # bytes in one file, once unpacked
MAX_WORKBOOK = 500_000_000
BLOCK = 1 << 20
SUFFIXES = {".csv", ".tsv", ".tab", ".txt", ".dat", ".gz", ".xlsx"}


File: TypeAlias = Path | zipfile.Path
BINARY = (
    "is not a table in text. Save it as CSV or .xlsx, or read it with a library for its format and pass the DataFrame, "
    'as in `studies.corrosion_fatigue_cost(pd.DataFrame({"web (MPa)": values}))` after `from betabook import studies`.'
)


def _tables_among(name: str, entries: Sequence[File], account: Account) -> list[File]:
    """Those with a usual ending or, if there are none, those with the commonest one."""
    entries = [entry for entry in entries if not entry.name.startswith((".", "~$"))]
    endings = {entry: PurePath(entry.name).suffix.lower() for entry in entries if entry.is_file()}
    if not endings:
        raise InputError(f"{name}: the folder holds no file")
    wanted = SUFFIXES if SUFFIXES & set(endings.values()) else {Counter(endings.values()).most_common(1)[0][0]}
    tables = [entry for entry, ending in endings.items() if ending in wanted]
    # The German weather service packs its values with files that describe the station.
    tables = [entry for entry in tables if entry.name.startswith("produkt_")] or tables
    if others := [entry.name for entry in entries if entry not in tables]:
        account.note(f"Not read, as they are not tables: {some(others)}.")
    return tables


def _unzipped(path: File, account: Account) -> list[File]:
    """A zip stands for the tables in it. A workbook is a zip too, but stays whole."""
    if not isinstance(path, Path) or not zipfile.is_zipfile(path):
        return [path]
    try:
        archive = zipfile.ZipFile(path)
    except zipfile.BadZipFile as error:
        raise InputError(f"{path.name} cannot be read: {error}") from None
    names = sorted(name for name in archive.namelist() if not name.endswith("/") and not name.startswith("__MACOSX"))
    if {"[Content_Types].xml", "xl/workbook.xml", "mimetype"} & set(names):
        return [path]
    return _tables_among(path.name, [zipfile.Path(archive, name) for name in names], account)


def list_files(path: str | Path, account: Account) -> list[File]:
    """The file itself, or the tables that lie directly in a folder or anywhere in a zip."""
    path = Path(path).expanduser()
    if not path.exists():
        raise InputError(f"{path}: there is no such file or folder")
    files = _tables_among(str(path), sorted(path.iterdir()), account) if path.is_dir() else [path]
    return [table for file in files for table in _unzipped(file, account)]


def _refuse_beyond(path: File, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"{path.name} holds more than the limit of {limit / 1e9:g} GB. Split it into smaller files.")


def _encoding(path: File, stream: IO[bytes]) -> str:
    block = stream.read(BLOCK)
    if block.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-32" if block.startswith(codecs.BOM_UTF32_LE) else "utf-16"
    even, odd = block[0::2].count(0), block[1::2].count(0)
    if abs(even - odd) > len(block) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    if even or odd or (len(block) == BLOCK and not re.search(rb"[\r\n]", block)):
        raise InputError(f"{path.name} {BINARY}")
    size, telling = 0, b""
    while block:  # the first block that is not plain ASCII tells the encoding
        telling = telling or (b"" if block.isascii() else block + stream.readline(BLOCK))
        _refuse_beyond(path, size := size + len(block), MAX_TEXT)
        block = stream.read(BLOCK)
    unusual = len(re.findall(rb"[\x80-\xff]", telling))
    if 10 * telling.decode("utf-8", errors="replace").count("\ufffd") <= unusual:  # allows a stray byte
        return "utf-8-sig"
    # Western text can pass for cp949, as "°C" does, but it seldom gives the everyday Hangul of EUC-KR.
    korean = re.findall("[가-힣]", telling.decode("euc_kr", errors="replace"))
    return "cp949" if 4 * len(korean) >= unusual else "cp1252"


def _sheet_as_csv(path: File, wanted: str) -> str:
    import openpyxl  # slow to import, and seldom needed

    with path.open("rb") as stream, zipfile.ZipFile(stream) as archive:
        _refuse_beyond(path, sum(member.file_size for member in archive.infolist()), MAX_WORKBOOK)
    with path.open("rb") as stream:
        try:
            with warnings.catch_warnings(action="ignore"):  # of styles and the like, which hold no value
                worksheets = openpyxl.load_workbook(stream, True, data_only=True).worksheets
        except (ValueError, TypeError, KeyError, IndexError, OSError):
            worksheets = []
        if not worksheets:
            raise InputError(
                f"{path.name} is a workbook that cannot be opened, as a Strict Open XML or a damaged one is. "
                "Save it again as CSV, or as an ordinary .xlsx."
            )
        sheets = {sheet.title: sheet for sheet in worksheets}
        for sheet in sheets.values():
            sheet.reset_dimensions()  # some programs store a wrong size

        def has_rows(sheet: Any) -> bool:
            rows = sheet.iter_rows(max_row=200, values_only=True)
            return sum(any(re.match(r"[-+]?\d", str(cell)) for cell in row) for row in rows) > 1

        names = [wanted] if wanted else [name for name in sheets if has_rows(sheets[name])] or list(sheets)[:1]
        if len(names) > 1 or names[0] not in sheets:
            raise InputError(f"{path.name} has the sheets {some(list(sheets))}. Set sheet to the one to read.")
        text = io.StringIO()
        for row in sheets[names[0]].iter_rows(values_only=True):  # one line a row, so that line numbers are row numbers
            csv.writer(text).writerow(["" if cell is None else " ".join(str(cell).split()) for cell in row] + [""])
    return text.getvalue()


@contextmanager
def _bytes_of(path: File, gzipped: bool) -> Iterator[Any]:
    with path.open("rb") as stream:
        yield gzip.GzipFile(fileobj=stream) if gzipped else stream


@contextmanager
def _text_of(path: File, gzipped: bool, encoding: str) -> Iterator[IO[str]]:
    with _bytes_of(path, gzipped) as stream:
        yield io.TextIOWrapper(stream, encoding, errors="replace")


def text_opener(path: File, sheet: str, account: Account) -> Callable[[], AbstractContextManager[IO[str]]]:
    """A function that opens the file as text, as often as needed. The content decides how, not the file's name."""
    try:
        size = path.stat().st_size if isinstance(path, Path) else path.root.getinfo(path.at).file_size
        _refuse_beyond(path, size, MAX_TEXT)
        with _bytes_of(path, gzipped=False) as stream:
            packed = stream.read(4)
            if gzipped := packed.startswith(b"\x1f\x8b"):  # gzip ends with the unpacked size, modulo 2³²
                stream.seek(-4, io.SEEK_END)
                stated = int.from_bytes(stream.read(4), "little")
                _refuse_beyond(path, stated if stated < 1100 * size else 0, MAX_TEXT)
            stream.seek(0)
            account.files[str(path)] = hashlib.file_digest(stream, "sha256").hexdigest()
        if packed == b"PK\x03\x04":
            text = _sheet_as_csv(path, sheet)
            return lambda: io.StringIO(text)
        with _bytes_of(path, gzipped) as stream:
            encoding = _encoding(path, stream)
    except (OSError, EOFError, KeyError, SyntaxError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        raise InputError(f"{path.name} cannot be read: {error}") from None
    return lambda: _text_of(path, gzipped, encoding)
