"""Find the files that a class handed in. Zips are read in memory and never unpacked."""

import hashlib
import io
import os
import re
import stat
import struct
import time
import unicodedata
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NoReturn

from arraycourse.errors import CourseError
from arraycourse.grade.results import Guess, Refusal, Ungradable
from arraycourse.grade.system_text import for_system, from_system
from arraycourse.grade.take_in.platforms import Author
from arraycourse.grade.take_in.which_student import Parts
from arraylib.readers.decoding import ZIP_CODE_PAGES, likeliest_code_page

MB = 2**20
# Far beyond any real class, but short of what would exhaust the memory.
MAX_FILE_BYTES = 50 * MB
MAX_ZIP_BYTES = 2048 * MB
MAX_ZIP_ENTRIES = 50_000
_MAX_ZIPS_IN_A_ZIP = 1000

_HAS_PASSWORD, _NAME_IS_UTF8 = 0x1, 0x800  # among the flags of a zip's entry
_UNICODE_PATH = 0x7075  # Info-ZIP's extra field, which Python reads only from 3.12
_LITTER = {"__macosx", "__pycache__", "thumbs.db", "desktop.ini"}
_READ_ERRORS = (
    *(OSError, EOFError, RuntimeError, ValueError, OverflowError),
    *(struct.error, zipfile.BadZipFile, zlib.error),
)


@dataclass(frozen=True)
class Upload:
    """A file that was handed in. `parts` are the names in its path, through any zips."""

    parts: Parts
    modified: float
    read: Callable[[], bytes]  # raises Ungradable
    is_candidate: bool  # a notebook by its name, or a zip that could not be searched for one
    source: str = ""  # the name of the class's folder or zip
    author: Author = Author("")
    guesses: tuple[Guess, ...] = ()

    @property
    def path(self) -> str:
        return "/".join(self.parts)

    def digest(self) -> str:
        return hashlib.sha256(self.read()).hexdigest()


@contextmanager
def open_uploads(source: Path, skip: list[Path], encoding: str = "") -> Iterator[list[Upload]]:
    """Every file in `source`, readable until the block ends. `encoding` is that of old zips."""
    with ExitStack() as stack:
        if source.is_dir():
            root, found = source.resolve(), []
            for upload in _in_folder(root, {path.resolve() for path in skip}, encoding):
                found += _if_large_zip(upload, root, stack, encoding)
            found = _opening_zips(found, encoding)
        elif not source.is_file():
            raise CourseError(f"{source} does not exist. Give a notebook, a folder or a zip.")
        elif source.suffix.lower() == ".zip":
            archive = stack.enter_context(_class_zip(source))
            found = _opening_zips(
                _in_zip(archive, partial(_read_entry, archive), encoding), encoding
            )
        else:
            file = _file(source.resolve(), (from_system(source.name, encoding),))
            found = [replace(file, is_candidate=True)]
        if not any(upload.is_candidate for upload in found):
            raise CourseError(f"{source} holds no .ipynb file. Check that it is the right one.")
        name = from_system(source.resolve().name if source.is_dir() else source.stem, encoding)
        yield sorted(_distinct(found, name), key=lambda upload: upload.parts)


def _distinct(found: list[Upload], source: str) -> Iterator[Upload]:
    """The uploads with a number after any name that comes again, as it can in a zip."""
    seen: Counter[Parts] = Counter()
    for upload in found:
        seen[upload.parts] += 1
        *folders, name = upload.parts
        if seen[upload.parts] > 1:
            name = re.sub(r"(\.\w+)?$", rf" [{seen[upload.parts]}]\1", name, count=1)
        yield replace(upload, parts=(*folders, name), source=source)


def _upload(parts: Parts, modified: float, read: Callable[[], bytes]) -> Upload:
    # macOS decomposes accents, and a name that is not Unicode cannot be written to a report.
    parts = tuple(unicodedata.normalize("NFC", p.encode(errors="replace").decode()) for p in parts)
    # Browsers and mail programs add .json or .txt to a notebook's name.
    named_as_notebook = re.search(r"\.ipynb(\.json|\.txt)?$", parts[-1], re.I)
    return Upload(parts, modified, read, bool(named_as_notebook))


def _is_litter(name: str) -> bool:
    hidden = name.startswith(".") and name != ".."
    return hidden or name.lower() in _LITTER or name.endswith("-checkpoint.ipynb")


def _refuse(refusal: Refusal, explanation: str) -> NoReturn:
    raise Ungradable(refusal, explanation)


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        _refuse(
            Refusal.TOO_LARGE,
            f"The file is {size / MB:.0f} MB, over the limit of {MAX_FILE_BYTES // MB} MB. "
            "Clear the notebook's outputs, save it and hand it in again.",
        )


def _in_folder(root: Path, skip: set[Path], encoding: str) -> Iterator[Upload]:
    """Every file below `root`. A link or a closed folder is one that refuses to be read."""

    def names_in(path: Path) -> Parts:
        return tuple(from_system(name, encoding) for name in path.relative_to(root).parts)

    problems: list[OSError] = []
    for folder, folders, files in os.walk(root, onerror=problems.append):
        here = Path(folder)
        parts = names_in(here)
        folders[:] = [name for name in folders if not _is_litter(name) and here / name not in skip]
        files = [name for name in files if not _is_litter(name) and here / name not in skip]
        links = [name for name in folders if (here / name).is_symlink()]
        if parts and not files and not folders:
            yield _upload((*parts, ""), 0, bytes)  # a student who handed in nothing
        for name in files + links:
            path = here / name
            if path.is_symlink():
                # It could point at the solution, or at a classmate's work.
                refuse = partial(_refuse, Refusal.UNSAFE_PATH, "The file is a link, not a file.")
                link = _upload(names_in(path), 0, refuse)
                yield replace(link, is_candidate=link.is_candidate or name in links)
            else:
                yield _file(path, names_in(path))
    for error in problems:
        if (path := Path(error.filename)) == root:
            raise CourseError(f"{root} cannot be read: {error.strerror}.")
        refuse = partial(_refuse, Refusal.UNREADABLE, f"The folder is closed: {error.strerror}.")
        yield replace(_upload((*names_in(path), ""), 0, refuse), is_candidate=True)


def _file(path: Path, parts: Parts) -> Upload:
    def read() -> bytes:
        try:
            if not path.is_file():
                _refuse(Refusal.UNREADABLE, "This is not an ordinary file.")
            _check_size(path.stat().st_size)
            return path.read_bytes()
        except OSError as error:
            _refuse(Refusal.UNREADABLE, f"The file cannot be read: {error.strerror}.")

    modified = 0.0
    with suppress(OSError):
        modified = path.stat().st_mtime
    return _upload(parts, modified, read)


def _class_zip(path: Path) -> zipfile.ZipFile:
    """The zip, opened, if it is within the limits for a whole class."""
    remedy = "Unpack it and give the folder, or download the class in parts."
    too_large = f"{path} is over the limit of {MAX_ZIP_BYTES // MB} MB for a zip. {remedy}"
    if path.stat().st_size > MAX_ZIP_BYTES:
        raise CourseError(too_large)
    try:
        archive = zipfile.ZipFile(path)
    except _READ_ERRORS as error:
        raise CourseError(f"{path} is not a readable zip ({error}). Download it again.") from None
    sizes = [entry.file_size for entry in archive.infolist()]
    # One oversized entry is that student's problem, and is never read.
    unpacked = sum(size for size in sizes if size <= MAX_FILE_BYTES)
    if len(sizes) <= MAX_ZIP_ENTRIES and unpacked <= MAX_ZIP_BYTES:
        return archive
    archive.close()
    if unpacked > MAX_ZIP_BYTES:
        raise CourseError(too_large)
    raise CourseError(f"{path} has more than {MAX_ZIP_ENTRIES} entries. {remedy}")


def _if_large_zip(upload: Upload, root: Path, stack: ExitStack, encoding: str) -> list[Upload]:
    """The files in a zip that is too large for a student's, so is a class's. Else the upload."""
    path = root.joinpath(*map(for_system, upload.parts))
    if path.suffix.lower() != ".zip" or path.is_symlink() or not path.is_file():
        return [upload]
    try:
        archive = _class_zip(path)
    except CourseError:
        return [upload]  # `_opening_zips` gives it its row
    if sum(entry.file_size for entry in archive.infolist()) <= MAX_FILE_BYTES:
        archive.close()
        return [upload]
    stack.enter_context(archive)
    return _within(upload, _in_zip(archive, partial(_read_entry, archive), encoding))


def _within(outer: Upload, inside: Iterable[Upload]) -> list[Upload]:
    """The files of a zip, with its path before theirs. An empty zip stands for itself."""
    return [
        replace(u, parts=outer.parts + u.parts, guesses=outer.guesses or u.guesses) for u in inside
    ] or [outer]


def _stated_name(entry: zipfile.ZipInfo) -> str | bytes:
    """The entry's name or, if the zip does not say how that is encoded, its bytes."""
    if entry.flag_bits & _NAME_IS_UTF8:
        return entry.filename
    raw, extra = entry.orig_filename.encode("cp437"), entry.extra
    while len(extra) >= 4:
        kind, size = struct.unpack("<HH", extra[:4])
        if kind == _UNICODE_PATH and extra[5:9] == struct.pack("<L", zlib.crc32(raw)):
            return extra[9 : 4 + size].decode(errors="replace")
        extra = extra[4 + size :]
    with suppress(UnicodeError):
        return raw.decode()  # macOS writes UTF-8 names without saying so
    return raw


def _in_zip(
    archive: zipfile.ZipFile, read: Callable[[zipfile.ZipInfo], bytes], encoding: str
) -> Iterator[Upload]:
    """Every file in the zip, to be read later by `read`. Unsafe entries refuse to be read."""
    names = [_stated_name(entry) for entry in archive.infolist()]
    unstated = b"\n".join(name for name in names if isinstance(name, bytes))
    code_page = encoding or likeliest_code_page(unstated, ZIP_CODE_PAGES)
    reason = f"The zip's names were read as {code_page}. If they look wrong, give --encoding."
    for entry, stated in zip(archive.infolist(), names, strict=True):
        is_guessed = isinstance(stated, bytes) and not encoding
        name = stated if isinstance(stated, str) else stated.decode(code_page, errors="replace")
        name = name.replace("\\", "/")
        parts = tuple(part for part in name.split("/") if part not in ("", ".", ".."))
        if not parts or name.endswith("/") or any(map(_is_litter, parts)):
            continue
        reader: Callable[[], bytes] = partial(read, entry)
        if re.search(r"^/|^[A-Za-z]:/|(^|/)\.\./", name) or stat.S_ISLNK(entry.external_attr >> 16):
            reader = partial(_refuse, Refusal.UNSAFE_PATH, "The entry points outside its zip.")
        upload = _upload(parts, time.mktime((*entry.date_time, 0, 0, -1)), reader)
        yield replace(upload, guesses=(Guess("guessed spelling", reason),) if is_guessed else ())


def _read_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    _check_size(entry.file_size)
    # Python bounds the memory of unpacking only for these two methods.
    is_usual = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
    if not is_usual or entry.flag_bits & _HAS_PASSWORD:
        _refuse(Refusal.UNREADABLE, "The zip has a password or an unusual compression.")
    try:
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1)
    except _READ_ERRORS:
        _refuse(Refusal.DAMAGED, "The zip is damaged at this file.")


def _opening_zips(found: Iterable[Upload], encoding: str, levels: int = 2) -> list[Upload]:
    """Replace each zip by its files: the class's, if it lies among others, and then a student's."""
    opened = []
    for upload in found:
        if not upload.path.lower().endswith(".zip") or not levels:
            opened.append(upload)
            continue
        try:
            with _student_zip(upload) as archive:
                inside = list(_in_zip(archive, partial(_read_nested, upload), encoding))
            if sum(u.path.lower().endswith(".zip") for u in inside) <= _MAX_ZIPS_IN_A_ZIP:
                inside = _opening_zips(inside, encoding, levels - 1)
            opened += _within(upload, inside)
        except Ungradable as error:
            refuse = partial(_refuse, error.refusal, str(error))
            opened.append(replace(upload, read=refuse, is_candidate=True))
    return opened


def _student_zip(upload: Upload) -> zipfile.ZipFile:
    """The zip, opened, if all of it is within the limit for one file."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(upload.read()))
    except _READ_ERRORS:
        _refuse(Refusal.DAMAGED, "The zip cannot be opened. Hand in the .ipynb file itself.")
    if len(archive.infolist()) > MAX_ZIP_ENTRIES:
        _refuse(Refusal.TOO_LARGE, f"The zip has more than {MAX_ZIP_ENTRIES} entries.")
    _check_size(sum(entry.file_size for entry in archive.infolist()))
    return archive


def _read_nested(outer: Upload, entry: zipfile.ZipInfo) -> bytes:
    """An entry of a student's zip, which is opened afresh so that none stays in memory."""
    with _student_zip(outer) as archive:
        return _read_entry(archive, entry)
