"""Whatever way a program prints its figures, they are found, and its total is checked."""

import math
import random

import pytest
from program_outputs import OUTPUTS, Row
from student import assignment

import lmkit

SENTENCES = [  # each is apt to be taken for something else
    "all",
    "in 1999 we won 4.5 percent",
    "total war; no more",
    "we must, we can",
    'he said "no" to it',
    "it's 18 million jobs and 290 billion",
    "thank you",
    "the average family has none",
    "2 of them said so",
    "the time is now",
    "we did it in 1992",
    "god bless america",
]
KEYS = 'order = 2\nmethod = "additive"\nk = 0.01\nmin_count = 2'
HOMEWORK, ONE_FEWER = assignment(KEYS, test=SENTENCES), assignment(KEYS, test=SENTENCES[:11])
ROWS = [Row(r.Index, r.sentence, r.words + 1, r.logprob, r.ppl) for r in HOMEWORK.key.itertuples()]
TOTAL = HOMEWORK.scores.ppl


def checked(name, rows=ROWS, total=TOTAL):
    output = OUTPUTS[name](rows, total)
    return HOMEWORK.check(output if isinstance(output, bytes) else output.encode())


@pytest.mark.parametrize("name", OUTPUTS)
def test_each_output(name):
    check = checked(name)
    assert (check.verdict, check.rows.status.tolist()) == ("ok", ["right"] * 12)
    assert checked(name, total=987.654).verdict == "wrong-total"
    slipped = [row._replace(ppl=10 ** (-row.logprob / (row.n - 1))) for row in ROWS]
    assert checked(name, slipped).verdict == "ppl1"


@pytest.mark.parametrize("name", ["sentence, colon", "a call", "a_dict", "json_lines", "keys", "a_printed_frame"])
def test_rows_that_say_which_they_are_may_come_in_any_order(name):
    assert checked(name, random.Random(0).sample(ROWS, 12)).verdict == "ok"


@pytest.mark.filterwarnings("ignore:.*punctuation")
@pytest.mark.parametrize("name", [name for name in OUTPUTS if "block" in name or "transposed" in name])
def test_rows_keep_their_order_in_any_layout_even_if_none_agrees(name):
    assert ONE_FEWER.check(OUTPUTS[name](ROWS[:11], ONE_FEWER.scores.ppl)).rows.status.tolist() == ["right"] * 11
    rows = [row._replace(ppl=round(row.ppl * (1.02 + row.i / 500), 2)) for row in ROWS]
    check = lmkit.check_table(OUTPUTS[name](rows, TOTAL), HOMEWORK.model, SENTENCES)
    assert (check.verdict, check.rows.theirs.tolist()) == ("unexplained", [row.ppl for row in rows])
    assert ("Several rows stand on each line" in check.report()) == ("block" in name)


@pytest.mark.parametrize("row", ["{logprob:.3f} {ppl:.3f}", "{ppl:.3f} ({H:.3f})", "{logprob:.3f},{H:.3f},{ppl:.3f}"])
def test_half_of_the_rows_with_other_figures_beside_them_are_no_blocks(row):
    check = HOMEWORK.check("".join(row.format(**r._asdict(), H=math.log2(r.ppl)) + "\n" for r in ROWS[:6]))
    assert (check.verdict, check.rows.status.tolist()) == ("row-shift", ["right"] * 6)


@pytest.mark.filterwarnings("ignore:.*punctuation")
@pytest.mark.parametrize("columns", [["ppl"], ["words", "logprob", "ppl"]])
@pytest.mark.parametrize("n", range(2, 13))
def test_a_transposed_table_of_any_size_may_wrap(n, columns):
    text = SENTENCES[-n:]
    table = HOMEWORK.model.score(text).sentences[columns]
    check = lmkit.check_table(table.T.to_string(line_width=70) + "\n", HOMEWORK.model, text)
    assert (check.verdict, check.rows.status.tolist()) == ("ok", ["right"] * n)
    table.loc[n, "ppl"] *= 1.37
    check = lmkit.check_table(table.T.to_string(line_width=70) + "\n", HOMEWORK.model, text)
    assert [status == "right" for status in check.rows.status] == [True] * (n - 1) + [False]


def test_such_layouts_without_a_model():
    for name in ("transposed cells", "transposed, with spaces", "transposed, with sentences"):
        check = lmkit.check_table(OUTPUTS[name](ROWS[1:], 1.5))  # the sentence "all" would pass for a total
        assert check.rows.theirs.tolist() == pytest.approx([row.ppl for row in ROWS[1:]], rel=1e-5)
        assert "1.5, does not lie among the rows" in check.findings[0].what
    for rows in (ROWS, ROWS[:11]):
        with pytest.raises(lmkit.InputError, match="If the rows go on from one to the next, give the text too"):
            lmkit.check_table(OUTPUTS["two blocks"](rows, TOTAL))


def test_python_objects():
    figures = {row.sentence: row.ppl for row in ROWS}
    records = [row._asdict() for row in ROWS]
    for table in (
        figures,
        records,
        list(figures.items()),
        HOMEWORK.key[["logprob", "ppl"]].to_numpy(),
        HOMEWORK.scores,
    ):
        assert HOMEWORK.check(table).verdict == "ok"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", list(OUTPUTS)[:-2])
def test_a_damaged_output_gives_a_result_or_a_clear_error(name):
    chance, junk = random.Random(name), [*"\n,;|\t\"' -.:e09[](){}<>&\\", "nan", "inf", "1e999", "9" * 320, "²", "٣"]
    for _ in range(10):
        text = OUTPUTS[name](ROWS, TOTAL)
        for _ in range(3):
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice(junk) + text[at + chance.choice([0, 1, 9]) :]
        try:
            assert lmkit.check_table(text.encode()).report().splitlines()[-1].startswith("verdict: ")
        except lmkit.InputError as error:
            assert str(error).startswith("the upload")
