"""The words of annotated corpora: word/TAG text, and CoNLL's one token a line."""

import re

from lmkit._base.errors import InputError, quoted
from lmkit._corpus.markers import EOS, SOS
from lmkit._io.fields import words_of


def untagged_lines(text: str, separator: str, file: str | None) -> str:
    """The same lines, with each token cut at its last separator. The Penn Treebank's brackets and `\\/` are undone."""
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        words = []
        for token in words_of(line):
            word, _, tag = token.rpartition(separator)
            if word and tag:
                words.append(word.replace(f"\\{separator}", separator))
            elif token not in ("[", "]", SOS, EOS) and token.strip("="):
                raise InputError(f"expected word{separator}TAG, found {quoted(token)}", file, number)
        lines.append(" ".join(words))
    return "\n".join(lines)


def conll_lines(text: str, column: int | None, file: str | None) -> str:
    """A sentence a line. The word is in `column`, from 1: by default the first, or the one after a token's number."""
    sentences = _conll_sentences(text)
    first_rows = [rows[0][1] for rows in sentences]
    numbered = all(len(fields) > 1 and re.fullmatch(r"[01]([-.]\d+)?", fields[0]) for fields in first_rows)
    column = column or (2 if numbered else 1)
    lines = []
    for rows in sentences:
        words = []
        for number, fields in rows:
            if len(fields) < column:
                raise InputError(f"expected a word in column {column}, found {quoted(' '.join(fields))}", file, number)
            if not (numbered and re.fullmatch(r"\d+[-.]\d+", fields[0])):  # CoNLL-U's ranges and empty nodes
                words.append(fields[column - 1].replace(" ", "_"))
        lines.append(" ".join(words))
    return "\n".join(lines)


def _conll_sentences(text: str) -> list[list[tuple[int, list[str]]]]:
    """For each sentence, the line number and the fields of each token."""
    sentences: list[list[tuple[int, list[str]]]] = [[]]
    for number, line in enumerate(text.split("\n"), 1):
        fields = [field.strip() for field in line.strip().split("\t")] if "\t" in line.strip() else words_of(line)
        if not fields or fields[0] == "-DOCSTART-":
            sentences.append([])
        elif sentences[-1] or not _is_comment(line):  # comments stand only before a sentence
            sentences[-1].append((number, fields))
    return [rows for rows in sentences if rows]


def _is_comment(line: str) -> bool:
    """The token # is told from a comment by the tab, or the tags in capitals, that follow it."""
    return bool(re.match(r"#(?!\t)", line)) and not re.fullmatch(r"#( [^a-z =]+)*\s*", line)
