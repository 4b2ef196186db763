"""How long the tuning sliders wait on the whole corpus: the median over each one's range.

python tools/sliders.py
"""

import statistics
import time
from collections.abc import Callable, Iterable
from typing import Any

from processes import machine

import lmkit
from lmkit import workbook as wb
from lmkit.workbook.figures import katz, kneser_ney, pruning


def seconds(job: Callable[[Any], object], values: Iterable[Any]) -> float:
    times = []
    for value in values:
        start = time.perf_counter()
        job(value)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def report(name: str, build: Callable[[Any], lmkit.LanguageModel], explorer: wb.Explorer) -> None:
    values = explorer.controls[name].values
    model = seconds(lambda value: build(value).score(lmkit.sotu().dev).ppl, values)
    redrawn = seconds(lambda value: explorer.at(**{name: value}).png(), values)
    print(f"| {name} | {model:.2f} s | {redrawn:.2f} s |")


def main() -> None:
    counts, dev = lmkit.count(lmkit.sotu().train), lmkit.sotu().dev
    whole, MKN = lmkit.estimate(counts, lmkit.Katz()), lmkit.ModifiedKneserNey
    eras = [lmkit.estimate(lmkit.count(lmkit.sotu(e).train, vocab=counts.vocab), MKN()) for e in ("new", "mid")]
    print(machine(), "\n\n| slider | model and dev perplexity | with the figure |\n|---|---|---|")
    tuned: dict[str, Any] = {
        "D": lambda D: lmkit.estimate(counts, lmkit.KneserNey(D, interpolate=True)),
        "lambda": lambda weight: lmkit.mix(eras, [weight, 1 - weight]),
    }
    for name, build in tuned.items():
        control: dict[str, Any] = {name: wb.Slider(0.05, 0.95, 0.05, 0.5)}
        report(name, build, wb.tune(build, dev, **control))
    report("gtmax", lambda gtmax: lmkit.estimate(counts, lmkit.Katz(gtmax)), katz.explorer(counts, dev))
    report("D1", lambda D1: lmkit.estimate(counts, MKN(D1, interpolate=True)), kneser_ney.explorer(counts, dev))
    report("threshold", whole.prune, pruning.explorer(whole, dev, {"whole": whole}))


if __name__ == "__main__":
    main()
