"""lmkit beside the peers on this machine: KenLM (lmplz and query on PATH), IRSTLM, and the kenlm and nltk modules.

    python tools/benchmark.py [--rounds 5] [--lmplz-memory 100M] [--no-workbook] [--only-kenlm]

Each job is on an interpolated modified Kneser-Ney model without cutoffs of the built-in corpus, a trigram unless it
says otherwise. The jobs take turns, and the medians are printed. It stops if two toolkits' answers disagree.
Then come the chapters' sliders and each notebook's memory.
"""

import argparse
import importlib.util
import math
import re
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from processes import Run, lmkit, machine, python, run

TOOLS = Path(__file__).resolve().parent
NOTEBOOKS = sorted(TOOLS.parent.glob("notebooks/*.ipynb"))
COUNT = "import lmkit, time; test = lmkit.read_text('test'); counts = lmkit.count(lmkit.read_text('train'))\n"
MODEL = COUNT + "model = lmkit.estimate(counts, lmkit.ModifiedKneserNey(interpolate=True))\n"
SCORE = MODEL + "print('ppl=', model.score(test).ppl)\n"
PPL, KENLM_PPL, INSIDE = r"ppl= (\S+)", r"excluding OOVs:\s+(\S+)", r"seconds= (\S+)"
FILES = """import compileall, lmkit
compileall.compile_dir(lmkit.__path__[0], quiet=1)  # as installing does
sotu = lmkit.sotu(); sotu.train.write('train'); sotu.test.write('test'); counts = lmkit.count(sotu.train)
counts.write('counts'); counts.write_binary('counts.bin')
lmkit.estimate(counts, lmkit.ModifiedKneserNey(interpolate=True)).write_binary('model.bin')
lmkit.estimate(lmkit.count(sotu.train, 5), lmkit.ModifiedKneserNey(interpolate=True)).write_arpa('5.arpa')
known = [line for line in sotu.test if all(word in counts.vocab for word in line.split())]
for name, lines in (('train.marked', sotu.train), ('known.marked', known)):
    open(name, 'w', encoding='utf-8').writelines(f'<s> {line} </s>\\n' for line in lines)
"""
NLTK = """from nltk.lm import MLE
from nltk.lm.preprocessing import padded_everygram_pipeline
model = MLE(3); model.fit(*padded_everygram_pipeline(3, [line.split() for line in open('train', encoding='utf-8')]))
print('p=', model.score('union', ['of', 'the']))"""
SAME_SCORES = """import kenlm, lmkit
text, theirs = lmkit.read_text('test'), kenlm.Model('lmkit.arpa')
logs = [log for line in text for log, _, _ in theirs.full_scores(line)]
words = lmkit.read_arpa('lmkit.arpa').score(text).words
print('apart=', (words.logprob - logs)[~words.oov].abs().max())"""


def timed(before: str, statement: str, times: int = 1) -> list[str]:
    """A job that reports the mean time of its last statement, in which `i` counts the runs."""
    loop = f"start = time.perf_counter()\nfor i in range({times}): {statement}\n"
    return python(f"{before}\n{loop}print('seconds=', (time.perf_counter() - start) / {times})")


def jobs(lmplz_memory: str) -> dict[tuple[str, str], list[list[str]]]:
    """The commands of each (job, toolkit) that can run here."""
    new_D = "lmkit.estimate(counts, lmkit.ModifiedKneserNey(0.5 + i / 25, 1.1, 1.4, interpolate=True)).score(test).ppl"
    ml = "print('p=', lmkit.estimate(counts, lmkit.MaximumLikelihood()).prob('union', 'of the'))"
    found = {
        ("text to perplexity", "lmkit"): [python(SCORE)],
        ("text to ARPA", "lmkit"): [lmkit("ngram-count -text train -kndiscount -interpolate -gt3min 1 -lm lmkit.arpa")],
        ("ARPA to perplexity", "lmkit"): [lmkit("ngram -lm lmkit.arpa -ppl test")],
        ("the same for a 5-gram", "lmkit"): [lmkit("ngram -order 5 -lm 5.arpa -ppl test")],
        ("new D to perplexity", "lmkit"): [timed(SCORE, new_D, times=10)],
        ("prune in memory", "lmkit"): [timed(MODEL, "model.prune(1e-7)")],
        ("generate 1,000 sentences", "lmkit"): [timed(MODEL, "model.generate(1000, seed=1)")],
    }
    for job, reader, text, binary in (
        ("model", "arpa", "lmkit.arpa", "model.bin"),
        ("counts", "counts", "counts", "counts.bin"),
    ):
        found[f"load binary {job}", "lmkit"] = [timed("import lmkit, time", f"lmkit.read_{reader}('{binary}')")]
        found[f"load binary {job}", "lmkit, as text"] = [timed("import lmkit, time", f"lmkit.read_{reader}('{text}')")]
    if shutil.which("lmplz") and shutil.which("query"):
        lmplz = f"lmplz -o 3 -S {lmplz_memory} -T . --text train --arpa kenlm.arpa".split()
        found["text to perplexity", "KenLM"] = [lmplz, ["sh", "-c", "exec query -v summary kenlm.arpa < test"]]
        found["text to ARPA", "KenLM"] = [lmplz]
        found["ARPA to perplexity", "KenLM"] = [["sh", "-c", "exec query -v summary lmkit.arpa < test"]]
        found["the same for a 5-gram", "KenLM"] = [["sh", "-c", "exec query -v summary 5.arpa < test"]]
        found["KenLM's ARPA to perplexity", "lmkit"] = [lmkit("ngram -unk -lm kenlm.arpa -ppl test")]
        found["KenLM's ARPA to perplexity", "KenLM"] = [["sh", "-c", "exec query -v summary kenlm.arpa < test"]]
    if shutil.which("irstlm"):
        found["text to ARPA", "IRSTLM"] = [
            ["irstlm", "tlm", "-tr=train.marked", "-n=3", "-lm=ikn", "-ps=no", "-o=irstlm.arpa"]
        ]
        found["ARPA to perplexity", "IRSTLM"] = [["irstlm", "compile-lm", "lmkit.arpa", "--eval=known.marked"]]
    if importlib.util.find_spec("nltk"):
        found["text to an ML probability", "lmkit"] = [python(COUNT + ml)]
        found["text to an ML probability", "NLTK"] = [python(NLTK)]
    return found


def check_answers(folder: Path, runs: dict[tuple[str, str], Run]) -> None:
    def agree(what: str, ours: float, theirs: float, relative: float, absolute: float = 0) -> None:
        if not math.isclose(ours, theirs, rel_tol=relative, abs_tol=absolute):
            raise SystemExit(f"{what}: {ours} against {theirs}")
        print(f"agrees: {what}, {ours:.7g} and {theirs:.7g}")

    def ppl_of(arpa: str, text: str) -> float:
        return run(folder, lmkit(f"ngram -lm {arpa} -ppl {text}")).number(PPL)

    ppl = runs["text to perplexity", "lmkit"].number(PPL)
    agree("in memory and through ARPA", ppl, runs["ARPA to perplexity", "lmkit"].number(PPL), 1e-5)
    if ("text to ARPA", "KenLM") in runs:
        agree("KenLM's own model", ppl, runs["text to perplexity", "KenLM"].number(KENLM_PPL), 1e-5)
        agree("KenLM on our model", ppl, runs["ARPA to perplexity", "KenLM"].number(KENLM_PPL), 1e-5)
        ours, theirs = (runs["the same for a 5-gram", each] for each in ("lmkit", "KenLM"))
        agree("KenLM on our 5-gram", ours.number(PPL), theirs.number(KENLM_PPL), 1e-5)
        ours, theirs = (runs["KenLM's ARPA to perplexity", each] for each in ("lmkit", "KenLM"))
        agree(
            "lmkit on KenLM's model, OOVs included", ours.number(PPL), theirs.number(r"including OOVs:\s+(\S+)"), 1e-5
        )
    if ("text to ARPA", "IRSTLM") in runs:  # it charges for OOVs, and its Kneser-Ney is a variant
        known = ppl_of("lmkit.arpa", "known.marked")
        agree("IRSTLM on our model", known, runs["ARPA to perplexity", "IRSTLM"].number(r" PP=(\S+)"), 1e-4)
        agree("IRSTLM's own model, within 2%", known, ppl_of("irstlm.arpa", "known.marked"), 0.02)
    if ("text to an ML probability", "NLTK") in runs:
        ours, theirs = (runs["text to an ML probability", each] for each in ("lmkit", "NLTK"))
        agree("NLTK's p(union | of the)", ours.number(r"p= (\S+)"), theirs.number(r"p= (\S+)"), 1e-12)
    if importlib.util.find_spec("kenlm"):
        apart = run(folder, python(SAME_SCORES)).number(r"apart= (\S+)")
        agree("the kenlm module's largest difference in a word's log10 p", 0, apart, 0, 1e-5)


def report(runs: dict[tuple[str, str], list[Run]]) -> None:
    def seconds(key: tuple[str, str]) -> float:
        return statistics.median(r.number(INSIDE) if "seconds=" in r.output else r.seconds for r in runs[key])

    def megabytes(key: tuple[str, str]) -> float:
        return statistics.median(r.megabytes for r in runs[key])

    print("\n| job | lmkit | peer | time ratio | memory ratio |\n|---|---|---|---|---|")
    for ours in (key for key in runs if key[1] == "lmkit"):
        own = f"| {ours[0]} | {seconds(ours):.3f} s, {megabytes(ours):.0f} MB"
        peers = [key for key in runs if key[0] == ours[0] and key != ours]
        peers = peers or [key for key in runs if key == ("text to perplexity", "KenLM")]  # it has to start again
        for peer in peers:
            ratios = f"{seconds(ours) / seconds(peer):.3f} | {megabytes(ours) / megabytes(peer):.2f}"
            name = peer[1] if peer[0] == ours[0] else f"{peer[1]}, {peer[0]}"
            print(f"{own} | {name}: {seconds(peer):.2f} s, {megabytes(peer):.0f} MB | {ratios} |")
        if not peers:
            print(f"{own} | none found | | |")


def report_sliders(folder: Path, kenlm: list[list[str]] | None) -> None:
    """`kenlm` goes from text to perplexity. It is timed before and after each chapter, as a machine's speed drifts."""

    def peer() -> float:
        return run(folder, *kenlm).seconds if kenlm else math.nan

    print("\n| chapter | slider | a move | as a share of KenLM's text to perplexity |\n|---|---|---|---|")
    moves, shares, after = [], [], peer()
    for path in NOTEBOOKS:
        before, table, after = after, run(TOOLS, [sys.executable, "sliders.py", str(path)]).output, peer()
        for slider, seconds in re.findall(r"(?m)^(.*) (\S+) s \|", table):
            moves.append(float(seconds))
            shares.append(moves[-1] / statistics.mean([before, after]))
            print(f"{slider} {seconds} s | {shares[-1]:.3f} |", flush=True)
    print(f"| all | median | {statistics.median(moves):.3f} s | {statistics.median(shares):.3f} |")
    print(f"| all | highest | {max(moves):.3f} s | {max(shares):.3f} |")


def report_notebooks(folder: Path) -> None:
    copies = [str(shutil.copy(path, folder)) for path in NOTEBOOKS]  # since running a notebook stores its outputs
    output = run(TOOLS, [sys.executable, "run_notebooks.py", *copies]).output
    print("", *re.findall(r"(?m)^\S+\.ipynb: .*", output), sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--lmplz-memory", default="100M", help="lmplz's -S; 100M is its best on this corpus")
    parser.add_argument("--no-workbook", action="store_true", help="leave out the sliders and the notebooks")
    parser.add_argument("--only-kenlm", action="store_true", help="leave out IRSTLM and NLTK, which take minutes")
    options = parser.parse_args()
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        folder, commands = Path(name), jobs(options.lmplz_memory)
        if options.only_kenlm:
            commands = {key: each for key, each in commands.items() if key[1] not in ("IRSTLM", "NLTK")}
        run(folder, python(FILES))
        check_answers(folder, {key: run(folder, *each) for key, each in commands.items()})  # and warm the caches
        rounds = [{key: run(folder, *each) for key, each in commands.items()} for _ in range(options.rounds)]
        report({key: [each[key] for each in rounds] for key in commands})
        if not options.no_workbook:
            report_sliders(folder, commands.get(("text to perplexity", "KenLM")))
            report_notebooks(folder)


if __name__ == "__main__":
    main()
