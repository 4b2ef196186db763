"""How time and memory grow: text to ARPA file, on generated texts over 60,000 words.

python tools/scale.py [MILLIONS_OF_WORDS ...]      (default: 1.6 16 125; the last needs 4 GB of disk)
"""

import re
import sys
import tempfile
from pathlib import Path

import numpy as np
from processes import lmkit, machine, python, run

V, BATCH, LENGTH = 60_000, 20_000, 27


def generate(path: str, size: int) -> None:
    """Each word is drawn by Zipf's law: on its own, or from a ranking that depends on the last one or two words.

    The shares are set so that 1.6 million words have about as many distinct n-grams as the built-in corpus.
    """
    random, words = np.random.default_rng(1), np.array([f"w{i}" for i in range(V)], object)

    def zipf(exponent: float) -> np.ndarray:
        cumulative = np.cumsum(np.arange(1, V + 1) ** -exponent)
        return np.searchsorted(cumulative / cumulative[-1], random.random(1 << 22))

    common, favourite = zipf(1.12), zipf(1.3)
    with open(path, "w", encoding="utf-8") as file:
        for done in range(0, size // LENGTH, BATCH):
            ids = np.zeros((LENGTH + 2, min(BATCH, size // LENGTH - done)), np.int64)
            for i in range(2, len(ids)):
                kind, rank = random.random(ids.shape[1]), random.choice(favourite, ids.shape[1])
                context = np.where(kind < 0.5, ids[i - 1], ids[i - 1] + V * (1 + ids[i - 2] % 4))
                follower = common[(context * 1_000_003 + rank * 7919) % len(common)]
                ids[i] = np.where(kind < 0.65, follower, random.choice(common, ids.shape[1]))
            file.writelines(" ".join(sentence) + "\n" for sentence in words[ids[2:].T].tolist())


def main() -> None:
    print(
        machine(), "\n\n| words | 1-grams | 2-grams | 3-grams | time | memory | to the first row |\n" + "|---" * 7 + "|"
    )
    first = None
    for millions in map(float, sys.argv[1:] or ["1.6", "16", "125"]):
        with tempfile.TemporaryDirectory() as name:
            text = str(Path(name, "text"))  # in a process of its own, as a child's peak starts at its parent's
            run(Path(__file__).parent, python(f"import scale; scale.generate({text!r}, {round(millions * 1e6)})"))
            command = lmkit("ngram-count -text text -kndiscount -interpolate -gt3min 1 -lm arpa")
            runs = sorted((run(Path(name), command) for _ in range(3 if millions < 50 else 1)), key=lambda r: r.seconds)
            with open(Path(name, "arpa"), encoding="utf-8") as arpa:
                sizes = " | ".join(f"{int(size):,}" for size in re.findall(r"ngram \d=(\d+)", arpa.read(200)))
        median = runs[len(runs) // 2]
        first = first or median
        ratios = f"{median.seconds / first.seconds:.1f} x time, {median.megabytes / first.megabytes:.1f} x memory"
        print(f"| {millions:g} million | {sizes} | {median.seconds:.1f} s | {median.megabytes:,.0f} MB | {ratios} |")


if __name__ == "__main__":
    main()
