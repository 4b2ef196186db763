"""The same four figures, as people hand them in."""

import gzip
import io
import random

import openpyxl
import pandas as pd
import pytest
from helpers import T

import lmkit
from lmkit._coursework.reading.contenders import the_only
from lmkit._coursework.reading.reader import readings

FIGURES = [92.74, 1423.8, 5.5, 171.04]
FORMS = {
    "bare": "92.74\n1423.8\n5.5\n171.04\n",
    "a title and blank lines": "Lab 1\n\n92.74\n\n1423.8\n\n5.5\n\n171.04\n\nAvg: 423.27\n",
    "a heading": "ppl\n92.74\n1423.8\n5.5\n171.04\n",
    "decimal commas": "92,74\n1.423,8\n5,5\n171,04\nTotal: 423,27\n",
    "thousands": "92.74\n1,423.8\n5.5\n171.04\n",
    "exponents": "9.274e+01\n1.4238E3\n5.5\n171.04\n",
    "numbered": "1 92.74\n2 1423.8\n3 5.5\n4 171.04\n",
    "numbered, with commas": "1. 92,74\n2. 1423,8\n3. 5,5\n4. 171,04\n",
    "labelled": "Lab 2\nSentence 1: ppl=92.74\nSentence 2: ppl=1423.8\nSentence 3: ppl=5.5\nSentence 4: ppl=171.04\n",
    "sentences": "in 1999 we won 92.74\ntotal war; no more 1423.8\nall 5.5\nyes 171.04\n",
    "printed": "   words     ppl   ppl1\n0      3   92.74   99.1\n1 4 1423.8 2000.1\n2 5 5.5 6.6\n3 6 171.04 180.2\n",
    "csv without a heading": "1,92.74\n2,1423.8\n3,5.5\n4,171.04\n",
    "csv": 'n,sentence,ppl1,PPL\n1,"a, b",1.1,92.74\n2,c,1.1,"1,423.8"\n'
    '3,"say ""x""",1.1,5.5\n4,e,1.1,171.04\n,mean,,423.27\n',
    "unquoted commas": 'sentence,perplexity\na, b,92.74\n"c d,1423.8\ne,5.5\nf" g,171.04\n',
    "semicolons": "sep=;\nLab 1;2026\n;\nSatz;PPL\na;92,74\nb;1 423,8\n;\nc;5,5\nd;171,04\nAverage;423,27\n",
    "tabs": "id\tsentence ppl\tnote\n1\t92.74\t\n2\t1423.8\todd\n3\t5.5\t\n4\t171.04\t\n",
    "markdown": "# Lab 1\n\n| # | ppl |\n|--|--:|\n| 1 | 92.74 |\n| 2 | 1423.8 |\n"
    "| 3 | `5.5` |\n| 4 | 171.04 |\n| **Avg** | **423.27** |\n",
}


def read_table(table, column=None):
    """As it is read where there is no model to choose."""
    return the_only(readings(table, column=column))


def values(table, **options):
    return [row.value for row in read_table(table, **options).rows]


@pytest.mark.parametrize("form", FORMS)
def test_each_form(form):
    text = FORMS[form]
    for table in (text, text.replace("\n", "\r\n").encode("utf-16"), gzip.compress(text.rstrip().encode())):
        assert values(table) == FIGURES
    assert [total.numeral.value for total in read_table(text).totals if total.claimed] == [423.27] * (
        "423.27" in text.replace(",", ".")[-14:]
    )


def test_workbooks_frames_and_lists():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["my notes"])
    sheet = book.create_sheet()
    for row in (["Lab", 1], [], ["sentence", "ppl"], *zip("abcd", FIGURES, strict=True), ["Avg", "=AVERAGE(B4:B7)"]):
        sheet.append(row)
    book.save(stream)
    frame = pd.DataFrame({"words": [3, 4, 5, 6], "ppl": FIGURES})
    for table in (stream.getvalue(), frame, frame.ppl, frame.ppl.to_numpy(), FIGURES, pd.Series(FIGURES)):
        assert values(table) == FIGURES


def test_our_own_tables_read_back_even_when_sorted():
    model = lmkit.estimate(lmkit.count(T), lmkit.WittenBell())
    table = model.score(T).sentences.sort_values("ppl", ascending=False)
    for xlsx in (False, True):
        lmkit.write_table(table, stream := io.BytesIO(), xlsx=xlsx)
        assert lmkit.check_table(stream.getvalue(), model, T).verdict == "ok"
    assert lmkit.check_table(table[["sentence", "ppl"]].to_csv(index=False), model, T).verdict == "ok"
    assert lmkit.check_table(table.ppl.tolist(), model, T).verdict != "ok"


def test_a_doubt_is_told_or_refused():
    assert "'1,234' could be read in two ways, and was taken as 1.234" in read_table("1,234\n56,789\n").notes[0]
    two = "bigram,trigram\n1.5,2.5\n3.5,4.5\n"
    with pytest.raises(lmkit.InputError, match="'bigram', 'trigram': name one with the `column` option"):
        read_table(two)
    assert values(two, column="Trigram") == values(two, column=2) == [2.5, 4.5]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (b"", "no rows of numbers"),
        (b"in 1999 we won the war\nand 3 of us came home again\n", "no rows of numbers"),
        (b'{"cells": [{"cell_type": "code", "outputs": []}]}', "no stored output"),
        (b'{"cells": [{"cell_type": "code", "outp', "cut off or damaged"),
        (b"PK\3\4 cut off", "no readable Excel workbook"),
        (b"\\data\\\nngram 1=1\n\\1-grams:\n-1 a\n", "ARPA model"),
    ],
)
def test_what_cannot_be_used(table, message):
    with pytest.raises(lmkit.InputError, match=message):
        read_table(table)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(17))
def test_a_damaged_table_gives_a_result_or_a_clear_error(seed):
    chance, model = random.Random(seed), lmkit.estimate(lmkit.count(T), lmkit.WittenBell())
    junk = [*'\n\n,;|\t" -.:e09', "nan", "inf", "1e999", "9" * 320, "Avg: ", "ppl", "²", "٣", "\0", "Total: x OOV: 1\n"]
    for attempt in range(60):
        text = list(FORMS.values())[seed]
        for _ in range(chance.randint(1, 5)):
            at = chance.randrange(len(text) + 1)
            text = text[:at] + chance.choice(junk) + text[at + chance.choice([0, 1, 9]) :]
        try:
            check = lmkit.check_table(text.encode(), *((model, [*T, "owls"]) if attempt % 30 == 0 else ()))
            assert repr(check).splitlines()[-1] == f"verdict: {check.verdict}"
        except lmkit.InputError as error:
            assert str(error).startswith("the upload") and "\n" not in str(error)
