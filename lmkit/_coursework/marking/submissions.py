"""Finding each student's files among paths, folders and archives. Nothing is unpacked to disk, and nothing is run."""

import glob
import io
import os
import re
import tarfile
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO

from lmkit._base.errors import InputError, LimitError
from lmkit._coursework.marking import names
from lmkit._coursework.marking.names import Student
from lmkit._coursework.reading.documents import ZIP_ERRORS

MAX_FILE, MAX_MEMBERS, MAX_TRIED = 64 << 20, 10_000, 25
_HIDDEN = re.compile(r"(^|/)(\.[^/]|__MACOSX|__pycache__|node_modules|site-packages|venv/|Thumbs\.db|~\$)")
_NO_TABLE = re.compile(
    r"(?i)\.(pyc?|java|class|jar|c|cc|cpp|h|js|r|m|sh|bat|exe|dll|so|png|jpe?g|gif|svg|pkl|pickle|np[yz]|pt|bin|arpa"
    r"|lm|toml|ya?ml)$|(^|/)(makefile|license|requirements\.txt)$"
)
_LIKELY = re.compile(r"(?i)perp|ppl|result|out|table|score|answer|\.(csv|tsv|xlsx|ipynb|jsonl?)$")
_ARCHIVE = re.compile(r"(?i)\.(zip|tar|tgz|tar\.(gz|bz2|xz))$")
_CLASS = re.compile(r"(?i)submissions|hand-?ins")


@dataclass(frozen=True)
class File:
    """`name` is its path, with slashes, from the folder or archive that was given."""

    name: str
    open: Callable[[], IO[bytes]]

    def read(self) -> bytes:
        try:
            with self.open() as stream:
                data = stream.read(MAX_FILE + 1)
        except (*ZIP_ERRORS, tarfile.TarError) as error:
            cause = getattr(error, "strerror", None) or "it is damaged, or locked with a password"
            raise InputError(f"this cannot be opened: {cause}", self.name) from None
        if len(data) > MAX_FILE:
            raise LimitError(f"the file is over {MAX_FILE >> 20} MB, the limit for a submission", self.name)
        return data


@dataclass
class Submission:
    student: Student
    files: list[File] = field(default_factory=list)
    late: bool = False
    absent: bool = False  # the student is on the roster, and nothing more

    def tables(self, problems: list[InputError]) -> list[File]:
        """The files that may hold the table, the likeliest first. An archive that fails is added to `problems`."""
        files = [file for file in _unpacked(self.files, problems) if not _NO_TABLE.search(file.name)]
        files.sort(key=lambda file: (not _LIKELY.search(file.name.rpartition("/")[2]), file.name.count("/")))
        return files[:MAX_TRIED]


def find(paths: Iterable[str], is_student: Callable[[str], bool], leave_out: Path) -> Iterator[Submission]:
    """Each path is one student's, unless it holds the work of a class. A student may come up more than once.

    `is_student` knows the roster's names.
    """
    given = [path for path in _expanded(paths) if path.resolve() != leave_out.resolve()]
    entries = [entry for path in given for entry in _entries(path, len(given) == 1, is_student, leave_out)]
    parents = Counter(name for name, _ in {(name, parent) for name, parent, _, _ in entries})
    for name, parent, is_folder, files in entries:
        if download := names.in_download(name):
            student, late = download
        elif parents[name] > 1:  # as with ada/results.txt and bo/results.txt
            student, late = Student(parent.name), False
        else:
            student, late = Student(name if is_folder else names.stem(name)), False
        yield Submission(student, files, late)


def _expanded(paths: Iterable[str]) -> Iterator[Path]:
    """Windows leaves a `*` to the program."""
    for path in map(os.path.expanduser, paths):
        matches = [path] if os.path.lexists(path) else sorted(glob.glob(path))
        if not matches:
            raise InputError("there is no such file or folder", path)
        yield from (Path(os.path.abspath(match)) for match in matches)


def _entries(
    path: Path, alone: bool, is_student: Callable[[str], bool], leave_out: Path
) -> Iterator[tuple[str, Path, bool, list[File]]]:
    """For each submission in a path: its name, where it lies, whether it is a folder, and its files."""
    try:
        contents = list(_walk(path, leave_out)) if path.is_dir() else _members(path)
    except InputError:
        contents = []  # it is reported when the student is marked
    inside = contents
    while len(tops := _by_first_part(inside)) == 1 and _wraps(tops):
        inside = [File(file.name.partition("/")[2], file.open) for file in inside]
    downloads = sum(bool(names.in_download(top)) for top in tops)
    known = sum(is_student(top) or is_student(names.stem(top)) for top in tops)
    named_as_class = alone and _CLASS.search(path.name) and tops
    if not names.in_download(path.name) and (2 * downloads > len(tops) or (alone and known > 1) or named_as_class):
        yield from ((top, path, "/" in files[0].name, files) for top, files in tops.items())
    elif path.is_dir():
        yield path.name, path.parent, True, [File(f"{path.name}/{f.name}", f.open) for f in contents]
    else:
        yield path.name, path.parent, False, [File(path.name, partial(_regular, path))]


def _by_first_part(files: list[File]) -> dict[str, list[File]]:
    tops: dict[str, list[File]] = {}
    for file in files:
        tops.setdefault(file.name.partition("/")[0], []).append(file)
    return tops


def _wraps(tops: dict[str, list[File]]) -> bool:
    """Whether the one entry is only a folder around the others."""
    ((top, files),) = tops.items()
    return all("/" in file.name for file in files) and not names.in_download(top)


def _regular(path: Path) -> IO[bytes]:
    if not path.is_file():
        raise OSError(0, "it is not an ordinary file")
    return path.open("rb")


def _walk(folder: Path, leave_out: Path) -> Iterator[File]:
    """Links are not followed, for one might point at the answer key."""
    for parent, folders, files in os.walk(folder):
        kept = (name for name in folders if not _HIDDEN.search(f"{name}/"))
        folders[:] = sorted(name for name in kept if Path(parent, name).resolve() != leave_out.resolve())
        for path in (Path(parent, name) for name in sorted(files)):
            if not path.is_symlink() and not _HIDDEN.search(path.name):
                yield File(path.relative_to(folder).as_posix(), partial(_regular, path))


def _members(path: Path) -> list[File]:
    """Of a zip file on disk, which may be a whole class's and so has no limit on its size."""
    return _of_zip(path, path.name) if path.is_file() and path.suffix.lower() == ".zip" else []


def _of_zip(source: Path | IO[bytes], name: str) -> list[File]:
    def opened(member: zipfile.ZipInfo) -> IO[bytes]:
        with zipfile.ZipFile(source) as archive:
            return archive.open(member)

    try:
        with zipfile.ZipFile(source) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
    except ZIP_ERRORS:
        raise InputError("this zip archive is cut off or damaged", name) from None
    files = (File(member.filename.replace("\\", "/").lstrip("/"), partial(opened, member)) for member in members)
    return [file for file in files if not _HIDDEN.search(file.name.replace("../", "").removeprefix("./"))]


def _of_tar(data: bytes, name: str) -> list[File]:
    files = []
    try:
        with tarfile.open(fileobj=io.BytesIO(data)) as archive:
            for member in islice(archive, MAX_MEMBERS):
                if member.offset_data + member.size > MAX_FILE:
                    raise LimitError(f"this unpacks to over {MAX_FILE >> 20} MB, the limit for a submission", name)
                path = member.name.removeprefix("./")
                if member.isfile() and not _HIDDEN.search(path) and (stream := archive.extractfile(member)):
                    files.append(File(path, partial(io.BytesIO, stream.read())))
    except LimitError:
        raise
    except (*ZIP_ERRORS, tarfile.TarError):
        raise InputError("this tar archive is cut off or damaged", name) from None
    return files


def _unpacked(files: list[File], problems: list[InputError], depth: int = 2) -> Iterator[File]:
    yield from (file for file in files if not _ARCHIVE.search(file.name))
    for file in [file for file in files if _ARCHIVE.search(file.name)][:3] if depth else ():
        try:
            data = file.read()
            inside = _of_zip(io.BytesIO(data), file.name) if data.startswith(b"PK") else _of_tar(data, file.name)
        except InputError as error:
            problems.append(error)
        else:
            named = [File(f"{file.name}/{member.name}", member.open) for member in inside[:MAX_MEMBERS]]
            yield from _unpacked(named, problems, depth - 1)
