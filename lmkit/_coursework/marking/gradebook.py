"""Marking each submission, and writing the gradebook and the feedback."""

import io
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from lmkit._base.errors import EncodingError, InputError, LmkitError
from lmkit._base.frames import frame
from lmkit._coursework.assignments.assignment import Assignment
from lmkit._coursework.checking.checker import Checker
from lmkit._coursework.checking.report import TableCheck, printable, remarks
from lmkit._coursework.marking import submissions
from lmkit._coursework.marking.names import Student, folded
from lmkit._coursework.marking.roster import Roster
from lmkit._coursework.marking.submissions import File, Submission
from lmkit._coursework.reading.contenders import Contenders
from lmkit._io.spreadsheet import write_table
from lmkit._io.target import write_string

LEAST_LIMIT, LIMIT_PER_TOKEN = 2 << 20, 200  # characters that a file may show: room for a row for each word
UNREADABLE, MISSING = "unreadable", "missing"
ADVICE = "Hand in what your program printed as a plain text file, with the perplexity of each test sentence on a line."


@dataclass(frozen=True)
class Result:
    """`check` is None for work that is missing or cannot be read."""

    student: Student
    verdict: str
    points: float
    remark: str
    check: TableCheck | None = None
    late: bool = False

    @property
    def rows_right(self) -> int:
        return 0 if self.check is None else int((self.check.rows.status == "right").sum())


def points_for(verdict: str, points: Mapping[str, float], has_rows: bool = True) -> float:
    """Those of the whole verdict if it is listed, and otherwise the lowest of its parts'."""
    if verdict in (MISSING, UNREADABLE):
        return points.get(verdict, 0)
    parts = verdict.split("+")
    listed = [value for name, value in points.items() if set(name.split("+")) == set(parts)]
    earned = listed[0] if listed else min(points.get(part, points.get("other", 0)) for part in parts)
    return earned if has_rows else min(earned, points.get("no-rows", earned))


def gather(paths: Iterable[str], roster: Roster, out: Path) -> list[Submission]:
    """One submission for each student, under the roster's name, with those who handed nothing in."""
    found: dict[Student, Submission] = {}
    for each in submissions.find(paths, lambda name: bool(roster.find(Student(name))), out):
        student = roster.find(each.student) or each.student
        submission = found.setdefault(student, Submission(student))
        submission.files += each.files
        submission.late |= each.late
    absent = [Submission(student, absent=True) for student in roster.students if student not in found]
    return sorted([*found.values(), *absent], key=lambda each: (folded(each.student.name), each.student.id))


def mark(submission: Submission, assignment: Assignment, roster: Roster, encoding: str | None) -> Result:
    student, points = submission.student, assignment.points
    if submission.absent:
        return Result(student, MISSING, points_for(MISSING, points), "Nothing was handed in.")
    stranger = ["Not on the roster."] if roster.students and student not in roster.students else []
    try:
        check = _checked(submission, assignment.checker, encoding)
    except Exception as error:  # whatever one file does, the rest of the class is marked
        cause = str(error) if isinstance(error, LmkitError) else f"lmkit failed on this submission: {error!r}"
        remark = " ".join([*stranger, cause])
        return Result(student, UNREADABLE, points_for(UNREADABLE, points), remark, late=submission.late)
    remark = " ".join([*stranger, *remarks(check)])
    earned = points_for(check.verdict, points, has_rows=len(check.rows) > 0)
    return Result(student, check.verdict, earned, remark, check, submission.late)


def _checked(submission: Submission, checker: Checker, encoding: str | None) -> TableCheck:
    problems: list[InputError] = []
    files = []
    for file in submission.tables(problems):
        try:
            files.append(_read(file, checker, encoding))
        except InputError as error:
            problems.append(error)
    if files:
        return checker.check(*files)
    raise problems[0] if problems else InputError("there is no table here. Programs are not run: hand in their output")


def _read(file: File, checker: Checker, encoding: str | None) -> Contenders:
    """Digits are the same in every legacy encoding, so one that is not known does no harm."""
    data, limit = file.read(), LEAST_LIMIT + LIMIT_PER_TOKEN * checker.tokens

    def read(encoding: str | None) -> Contenders:
        stream = io.BytesIO(data)
        stream.name = file.name
        return checker.read(stream, None, encoding, limit)

    for attempt in dict.fromkeys([None, encoding]):
        try:
            return read(attempt)
        except EncodingError:
            continue
    return read("latin-1")


def feedback(result: Result, assignment: Assignment) -> str:
    head = f"{printable(result.student.name)}: {result.points:g} of {assignment.points['ok']:g}"
    if result.check is None:
        return f"{head}\n\n{printable(result.remark)}\n\n{ADVICE}\n\nverdict: {result.verdict}\n"
    return f"{head}\n\n{result.check.report(3)}\n"


def write(results: list[Result], assignment: Assignment, out: Path) -> None:
    """`marks.csv`, and a file in `feedback/` for each student who handed something in."""
    (out / "feedback").mkdir(parents=True, exist_ok=True)
    taken: set[str] = set()
    rows = []
    for result in results:
        name = "" if result.verdict == MISSING else f"feedback/{_file_name(result.student, taken)}.txt"
        if name:
            write_string(out / name, feedback(result, assignment))
        rows.append(
            {
                "student": printable(result.student.name),
                "id": printable(result.student.id),
                "rows_expected": len(assignment.test),
                "rows_right": result.rows_right,
                "verdict": result.verdict,
                "points": result.points,
                "late": "late" if result.late else "",
                "file": printable(result.check.name) if result.check is not None else "",
                "feedback": name,
                "remark": printable(result.remark),
            }
        )
    write_table(frame({column: [row[column] for row in rows] for column in rows[0]}), out / "marks.csv")


def _file_name(student: Student, taken: set[str]) -> str:
    """One that is safe and distinct on every system, whatever the student is called."""
    stem = re.sub(r"[^\w]+", "-", f"{student.name[:50]} {student.id[:20]}").strip("-") or "student"
    if re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", stem):
        stem += "-"
    name, n = stem, 1
    while name.casefold() in taken:
        n += 1
        name = f"{stem}-{n}"
    taken.add(name.casefold())
    return name
