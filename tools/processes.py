"""Running whole processes, with their time and peak memory. Linux and macOS only."""

import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str

    def number(self, pattern: str) -> float:
        if not (found := re.search(pattern, self.output)):
            raise SystemExit(f"expected {pattern!r} in:\n{self.output[-2000:]}")
        return float(found[1])


def run(folder: Path, *commands: list[str]) -> Run:
    """One after another: the sum of their times, and the highest of their peaks."""
    seconds, peak = 0.0, 0
    with tempfile.TemporaryFile("w+", errors="replace") as output:
        for command in commands:
            start = time.perf_counter()
            process = subprocess.Popen(command, cwd=folder, stdout=output, stderr=output)
            _, process.returncode, usage = os.wait4(process.pid, 0)
            seconds, peak = seconds + time.perf_counter() - start, max(peak, usage.ru_maxrss)
            output.seek(0)
            text = output.read()
            if process.returncode:
                raise SystemExit(f"{command} failed:\n{text[-2000:]}")
    return Run(seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6, text)


def python(program: str) -> list[str]:
    return [sys.executable, "-c", program]


def lmkit(arguments: str) -> list[str]:
    return [sys.executable, "-m", "lmkit", *arguments.split()]


def machine() -> str:
    return f"{os.cpu_count()} cores, {platform.machine()} {platform.system()}, Python {platform.python_version()}"
