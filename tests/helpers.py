"""What several test files share."""

import itertools
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
T = ["owls hunt mice", "owls hunt voles", "cats hunt mice"]


def lmkit_command(*arguments, **options):
    """Run the command line as a process of its own."""
    options = {"capture_output": True, "encoding": "utf-8", "timeout": 300} | options
    return subprocess.run([sys.executable, "-m", "lmkit", *map(str, arguments)], **options)


def assert_works_at_both_ends(explorer):
    """Each control changes the caption and the picture from one end to the other, and no corner fails."""
    ends = {name: (control.values[0], control.values[-1]) for name, control in explorer.controls.items()}
    for name, values in ends.items():
        low, high = (explorer.at(**{name: value}) for value in values)
        assert low.png() != high.png(), name
        assert low.caption != high.caption, name
    for corner in itertools.islice(itertools.product(*ends.values()), 16):
        caption = explorer.at(**dict(zip(ends, corner, strict=True))).caption
        assert caption and "nan" not in caption.split(), corner
