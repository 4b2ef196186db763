"""`lmkit mark`."""

from collections import Counter
from pathlib import Path

from lmkit._base.errors import InputError
from lmkit._base.notes import plural
from lmkit._coursework.assignments.assignment import read_assignment
from lmkit._coursework.checking.report import printable
from lmkit._coursework.marking import gradebook
from lmkit._coursework.marking.roster import Roster
from lmkit.cli import _flags


def parser() -> _flags.Parser:
    p = _flags.Parser("mark")
    p.add_argument("assignment", metavar="ASSIGNMENT", help="its file, or the name of a shipped one")
    p.add_argument(
        "submissions",
        nargs="+",
        metavar="SUBMISSION",
        help="a file, folder, archive or notebook for each student, or a class's download from Canvas or Moodle",
    )
    p.add_argument("-out", metavar="DIR", required=True, help="where marks.csv and the feedback go")
    p.value("-roster", "FILE", "the class, as CSV, .xlsx or a name on each line, to find who is missing")
    _flags.add_encoding(p)
    return p


def main(arguments: list[str]) -> None:
    flags = parser().parse(arguments)
    assignment, roster = read_assignment(flags.assignment), Roster(flags.roster, flags.encoding)
    out = Path(flags.out).expanduser()
    submissions = gradebook.gather(flags.submissions, roster, out)
    if not submissions:
        raise InputError("there is no submission among these paths")
    out.mkdir(parents=True, exist_ok=True)  # a folder that cannot be made is reported before the wait
    width, results = min(40, max(len(each.student.name) for each in submissions)), []
    for submission in submissions:
        results.append(result := gradebook.mark(submission, assignment, roster, flags.encoding))
        right = f"{result.rows_right} of {len(assignment.test)}"
        print(f"{printable(result.student.name):<{width}}  {right:>12}  {result.points:>5g}  {result.verdict}")
    gradebook.write(results, assignment, out)

    verdicts = Counter(result.verdict for result in results)
    print(f"\n{plural(len(results), 'student')}: {', '.join(f'{n} {name}' for name, n in verdicts.most_common())}")
    groups = {
        "Missing": [r for r in results if r.verdict == gradebook.MISSING],
        "Not on the roster": [r for r in results if roster.students and r.student not in roster.students],
        "To look at by hand": [r for r in results if r.verdict == gradebook.UNREADABLE or "unexplained" in r.verdict],
    }
    for title, group in groups.items():
        if group:
            print(f"{title}: {'; '.join(printable(result.student.name) for result in group)}")
    if len(submissions) == 1 and len(submissions[0].files) > 1:
        print("This was taken as one student's work. If it is a class's, name each submission, as in FOLDER/*")
    if assignment.scores.caveat:
        print(assignment.scores.caveat)
    print(f"Wrote {out / 'marks.csv'}, and the feedback in {out / 'feedback'}")
