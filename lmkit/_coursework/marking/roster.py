"""The list of a class, as a gradebook exports it or as someone types it."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator

from lmkit._base.errors import InputError
from lmkit._coursework.marking.names import Student, folded
from lmkit._coursework.reading.grid import of_workbook
from lmkit._io.source import Readable, opened

_HEADINGS = {
    "first": r"(first|given|fore)names?",
    "last": r"(last|family|sur)name",
    "name": r"(student|full|sortable|display)?names?|students?",
    "id": r"(sis|student|user|net|canvas)*(id|idnumber|number|no|loginid|login|username|identifier)",
    "mail": r"(student)?e?mail(address)?",
}
_NOT_STUDENTS = ("", "total", "average", "pointspossible", "studenttest", "teststudent")  # Canvas adds the last three


class Roster:
    """A student is known by name, in either order, and by any id, login or address that no other has."""

    def __init__(self, file: Readable | None = None, encoding: str | None = None) -> None:
        self.students: list[Student] = []
        self._known: dict[str, set[Student]] = defaultdict(set)
        if file is None:
            return
        name, rows = _rows(file, encoding)
        for student, aliases in _students(rows):
            if student not in self.students:
                self.students.append(student)
            for alias in filter(None, map(folded, aliases)):
                self._known[alias].add(student)
        if not self.students:
            raise InputError("the roster lists no student; give a name on each line", name)

    def find(self, student: Student) -> Student | None:
        """By id, by the whole name, or by a run of the words of a file's name, as in `hw2_ada_lovelace`."""
        words = re.split(r"[\W_]+", student.name)[:12]
        runs = [words[i : i + n] for n in range(len(words), 0, -1) for i in range(len(words) - n + 1)]
        by_name = [folded("".join(run)) for run in runs]
        for alias in [folded(student.id), *(each for each in by_name if each == by_name[0] or len(each) > 3)]:
            if len(found := self._known.get(alias, ())) == 1:
                return next(iter(found))
        return None


def _rows(file: Readable, encoding: str | None) -> tuple[str, list[list[str]]]:
    with opened(file) as source:
        if source.head.startswith(b"PK\3\4"):
            return source.name, list(max(of_workbook(bytes(source.whole()), source.name), key=len).values())
        lines = [f"{line}\n" for line in source.text(encoding).split("\n") if not re.match(r"sep=|#|\s*$", line)]
    delimiter = max(";\t,", key=lambda mark: sum(mark in line for line in lines))  # a comma may be part of a name
    try:
        rows = [[cell.strip() for cell in row] for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True)]
    except csv.Error as error:
        raise InputError(f"this is no list of students ({error})", source.name) from None
    return source.name, [row for row in rows if any(row)]


def _role(heading: str) -> str:
    return next((role for role, pattern in _HEADINGS.items() if re.fullmatch(pattern, folded(heading))), "")


def _students(rows: list[list[str]]) -> Iterator[tuple[Student, list[str]]]:
    """Each with all that they may be known by. Without a heading, each cell's role is guessed."""
    start = next((i for i, row in enumerate(rows[:10]) if any(map(_role, row))), None)
    for row in rows if start is None else rows[start + 1 :]:
        roles = map(_guessed_role, row) if start is None else map(_role, rows[start])
        cells: dict[str, list[str]] = defaultdict(list)
        for role, cell in zip(roles, row, strict=False):
            cells[role] += [" ".join(cell.split())] if cell else []
        ids = [re.sub(r"^Participant |(?<=\d)\.0$", "", cell) for cell in cells["id"]]
        ids.sort(key=lambda id: not id.isdigit())
        logins = [cell.partition("@")[0] for cell in ids + cells["mail"]]
        whole_names = [", ".join(cells["name"])] if start is None else cells["name"]
        name = " ".join(cells["first"] + cells["last"]) or next(filter(None, whole_names + logins), "")
        if folded(name) not in _NOT_STUDENTS and (start is None or row != rows[start]):
            words = re.split(r"[\s,]+", name)
            turned = [" ".join(words[i:] + words[:i]) for i in range(len(words))]
            yield Student(name, ids[0] if ids else ""), [*turned, *whole_names, *ids, *cells["mail"], *logins]


def _guessed_role(cell: str) -> str:
    return "mail" if "@" in cell else "id" if re.fullmatch(r"\S*\d\S*", cell) else "name"
