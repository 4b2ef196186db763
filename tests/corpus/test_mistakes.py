"""What a hurried student passes by mistake gets one message, with the cause and the cure."""

import io
import os
import subprocess
import sys
import warnings
from collections import Counter

import pandas as pd
import pytest
from helpers import T

import lmkit

MODEL = lmkit.estimate(lmkit.count(T, 2), lmkit.WittenBell())
LETTERS = lmkit.estimate(lmkit.count(lmkit.Text(["the cat"], characters=True), 3), lmkit.MaximumLikelihood())
ARPA = (
    "\\data\\\nngram 1=3\nngram 2=1\n\\1-grams:\n-0.3 x{bow}\n-0.6 </s>\n-0.6 {word}\n\\2-grams:\n-0.1 x x\n\\end\\\n"
)


def said(call):
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        call()
    return [str(warning.message) for warning in raised]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ([{"id": 1, "text": "owls hunt"}], r"name the column.*row\['text'\]"),
        (pd.DataFrame({"id": [1], "text": ["owls hunt"]}), r"name the column.*table\['text'\]"),
        (Counter(T), "is no text"),
        (pd.Series(["owls hunt", None]), "sentence 2 is a missing value"),
        (pd.Series(["owls hunt", None], dtype="string"), "sentence 2 is a missing value"),
        ([["owls", ". . ."]], r"replace\(' ', '_'\)"),
        ([[("owls", "NNS")]], "keep the word alone"),
        ([{"owls", "hunt"}], "is set, not a string"),
        (MODEL.vocab, "pass it as vocab="),
        (MODEL.counts, "the text that was counted"),
        ("wiki.train.raw", "looks like a file name"),
        ("corpus/", "looks like a file name"),
        (["a.txt", "b.txt"], "looks like a file name"),
    ],
)
def test_what_is_no_text(text, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "wiki.train.raw").write_text("owls hunt")
    (tmp_path / "corpus").mkdir()
    with pytest.raises(lmkit.InputError, match=message):
        lmkit.count(text)


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("a.txt", "猫头鹰捕食老鼠。\n猫也捕食老鼠。\n", "characters=True"),
        ("a.txt", "owls\nhunt\nmice\n", "conll=True"),
        ("a.txt", "owls NNS O\nhunt VBP O\n\ncats NNS O\n", "conll=True"),
        ("a.txt", "owls/NNS hunt/VBP mice/NNS\n", "tagged=True"),
        ("a.txt", "owls\t2\nowls hunt\t2\nhunt\t3\n", "read_counts"),
        ("a.txt", "owls hunt " * 6000, "max_words"),
        ("a.txt", "<!DOCTYPE html>\n<p>owls hunt</p>\n", "web page"),
        ("a.txt", '{"text": "owls hunt"}\n', "column="),
        ("a.csv", "id,text\n1,owls hunt\n", "column="),
    ],
    ids=range(9),
)
def test_a_file_in_another_layout(name, content, advice, tmp_path):
    (tmp_path / name).write_text(content, "utf-8")
    (message,) = said(lambda: lmkit.read_text(tmp_path / name))
    assert name in message and advice in message


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: lmkit.count(["owls <unk> mice"]), "unk=True"),
        (lambda: lmkit.count([str(line.split()) for line in T]), "printed Python value"),
        (lambda: lmkit.count(str(T)), "printed Python value"),
        (lambda: lmkit.count(["<bos> owls hunt <eos>"]), "spell them <s> and </s>"),
        (lambda: MODEL.counts.following("Owls"), "lower=True"),
        (lambda: MODEL.score(lmkit.Text(T, characters=True)), "Leave out characters=True"),
        (lambda: lmkit.count(T, vocab=["frogs"]), "no word of the text is in the vocabulary"),
        (lambda: MODEL.score(["frogs leap"]), "no word of the text is in the vocabulary"),
        (lambda: MODEL.score(["Owls hunt"]), "'Owls' is not in the vocabulary; 'owls' is"),
        (lambda: MODEL.score(["owls hunt."]), "punctuation=True"),
        (lambda: MODEL.prob("mice", given="owls Hunt"), "'Hunt' is not in the vocabulary; 'hunt' is"),
        (lambda: MODEL.distribution("Hunt"), "lower=True"),
        (lambda: MODEL.generate(prefix="Owls"), "lower=True"),
        (lambda: LETTERS.score("the cat"), "characters=True"),
        (lambda: LETTERS.prob("t", "ca"), "characters=True"),
        (lambda: MODEL.score(pd.Series(["owls hunt", "", "cats hunt"])), "item 2 is empty"),
        (lambda: MODEL.score(["owls hunt", "cats\nhunt mice"]), "item 2 holds a line break"),
        (lambda: lmkit.read_arpa(ARPA.format(bow=" 0", word="<UNK>").encode()), "unk_word='<UNK>'"),
        (lambda: lmkit.read_arpa(ARPA.format(bow="", word="y").encode()), "no backoff weight is given for 1 context"),
    ],
)
def test_one_warning_names_the_cure(call, advice):
    (message,) = said(call)
    assert advice in message


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lmkit.count(T, unk="<UNK>"), "unk must be True or False"),
        (lambda: MODEL.prune(0.1, history="m.arpa"), "expected a model"),
        (lambda: MODEL.rescored("m.arpa"), "expected a model"),
        (lambda: lmkit.merge_counts(["a.counts"]), "read_counts"),
        (lambda: lmkit.read_text(T), "for sentences, use lmkit.Text"),
        (lambda: lmkit.read_text("corpus/*.txt"), "glob"),
        (lambda: lmkit.read_text(b'{"text": "a\\u0000"}', column="text"), "zero character"),
    ],
)
def test_one_thing_in_place_of_another(call, message):
    with pytest.raises((lmkit.LmkitError, FileNotFoundError), match=message):
        call()


def test_correct_use_is_quiet():
    def use():
        lmkit.count(["owls <unk> mice"], unk=True)
        MODEL.score(["owls hunt frogs", "cats hunt", ""])
        MODEL.prob("frogs", given="toads")
        lmkit.read_text("猫头鹰 捕食 老鼠 。\nand/or owls\n".encode())
        lmkit.read_text(b"emma\nolivia\nava\n", characters=True)
        lmkit.estimate(lmkit.count(["Owls hunt", "owls nap,"]), lmkit.WittenBell()).score("Hunt owls,  nap,")
        MODEL.write_arpa(file := io.BytesIO())
        lmkit.read_arpa(file.getvalue())

    assert said(use) == []


def test_the_cure_for_another_unknown_word_works():
    vocab = lmkit.Vocabulary(unk=True, unk_word="<UNK>")
    model = lmkit.read_arpa(ARPA.format(bow=" 0", word="<UNK>").encode(), vocab=vocab)
    assert model.prob("frogs") == pytest.approx(10**-0.6)


def test_generated_characters_can_be_joined():
    assert LETTERS.generate(joined=True) == ["the cat"]


def test_irstlms_format_is_refused_by_name():
    with pytest.raises(lmkit.InputError, match="line 1: this is IRSTLM's iARPA"):
        lmkit.read_arpa(b"iARPA\n\n" + ARPA.format(bow=" 0", word="y").encode())


def test_comments_in_a_vocabulary():
    assert set(lmkit.read_vocabulary(b"##\n## a comment\n##ing\n")) == {"##ing", "<s>", "</s>", "<unk>"}
    with pytest.raises(lmkit.InputError, match="^the upload: the file has comments and no words"):
        lmkit.read_vocabulary(b"## a comment\n")


def test_ngram_says_when_it_leaves_out_higher_orders(cli):
    cli("ngram-count -order 5 -text t.txt -wbdiscount -lm m")
    assert "give -order 5" in cli("ngram -lm m -ppl t.txt").err
    assert cli("ngram -order 3 -lm m -ppl t.txt").err == ""


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="there are no pseudo-terminals here")
def test_one_ctrl_d_ends_the_input(cli):
    cli("ngram-count -text t.txt -wbdiscount -lm m")
    ours, theirs = os.openpty()
    os.write(ours, b"owls hunt\n\x04")
    command = [sys.executable, "-m", "lmkit", "ngram", "-lm", "m", "-ppl", "-"]
    try:
        assert b"1 sentences, 2 words" in subprocess.run(command, stdin=theirs, capture_output=True, timeout=60).stdout
    finally:
        os.close(ours), os.close(theirs)
