"""Whose file it is, by the names that Canvas, Moodle and Blackboard give to downloads."""

import re
import unicodedata
from dataclasses import dataclass

_DOWNLOADS = [
    re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_.*"),  # Moodle
    re.compile(r".+_(?P<name>[^_]+)_attempt_\d{4}(?:-\d\d){5}.*"),  # Blackboard
    re.compile(r"(?P<name>[^_]+)_(?P<late>(?i:late)_)?(?P<id>\d{2,})_(?:\d{3,}_.+|text\.html|link\.html)"),  # Canvas
]


@dataclass(frozen=True)
class Student:
    name: str
    id: str = ""


def in_download(file_name: str) -> tuple[Student, bool] | None:
    """The student, and whether the name marks the work as late."""
    for pattern in _DOWNLOADS:
        if found := pattern.fullmatch(file_name):
            parts = found.groupdict()
            return Student(parts["name"], parts.get("id") or ""), bool(parts.get("late"))
    return None


def stem(file_name: str) -> str:
    """Without its extensions. The dot of `ada.lovelace.txt` stays."""
    unpacked = re.sub(r"(?i)\.(gz|bz2|xz)$", "", file_name)
    return re.sub(r"\.[A-Za-z][A-Za-z0-9]{0,4}$", "", unpacked) or file_name


def folded(name: str) -> str:
    """What stays the same however a name is written: its letters and digits, without case or accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))
