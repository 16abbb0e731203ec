"""Times clingo to the first answer set or the optimum, before and after `rulesift optimize`."""

import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from .measure import Job, corpus_parser, unpacked

# Below this difference in seconds, two runs count as equally fast.
NOISE_SECONDS = 0.1


def solve(job: Job, folder: Path, limit: float) -> float:
    """The processor time of a whole run, or the limit."""
    with tempfile.TemporaryDirectory() as out:
        clingo = [sys.executable, "-m", "clingo", "-q", "-W", "none", *job.files, *job.data]
        engine = clingo if job.dialect == "clingo" else ["souffle", "-w", "-D", out, job.files[0]]
        start = resource.getrusage(resource.RUSAGE_CHILDREN)
        try:
            subprocess.run([*engine, *job.args], cwd=folder / job.cwd, capture_output=True, timeout=limit)
        except subprocess.TimeoutExpired:
            return limit
        end = resource.getrusage(resource.RUSAGE_CHILDREN)
    return end.ru_utime + end.ru_stime - start.ru_utime - start.ru_stime


def compared(job: Job, original: Path, changed: Path, limit: float) -> tuple[float, float]:
    """The time of each version. A quick one is the better of two runs."""
    before, after = (solve(job, folder, limit) for folder in (original, changed))
    if max(before, after) < limit / 4:
        before, after = min(before, solve(job, original, limit)), min(after, solve(job, changed, limit))
    return before, after


def is_slower(seconds: float, other: float) -> bool:
    return seconds > 1.25 * other + NOISE_SECONDS


def compare(job: Job, original: Path, binary: Path, limit: float) -> tuple[float, float] | None:
    """`None` if the program stays as it is."""
    optimize = [str(binary), "optimize", "--dialect", "clingo", *job.files]
    if not subprocess.run([*optimize, "--check"], cwd=original / job.cwd, capture_output=True).returncode:
        return None
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(shutil.copytree(original, Path(scratch, "copy")))
        subprocess.run([*optimize, "--write"], cwd=copy / job.cwd, capture_output=True, check=True)
        return compared(job, original, copy, limit)


def main() -> None:
    parser = corpus_parser(__doc__)
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run")
    options = parser.parse_args()

    times = []
    for job, folder in unpacked(options.repos, "clingo"):
        if pair := compare(job, folder, options.binary.resolve(), options.limit):
            times.append(pair)
            print(f"{pair[0]:6.2f} s {pair[1]:6.2f} s  {job.name}", flush=True)
    ended = [pair for pair in times if min(pair) < options.limit]
    faster = sum(is_slower(before, after) for before, after in ended)
    slower = sum(is_slower(after, before) for before, after in ended)
    mean = statistics.geometric_mean(before / after for before, after in ended)
    print(f"{len(times)} changed, {len(ended)} ended: {faster} faster, {slower} slower, mean {mean:.2f}x")


if __name__ == "__main__":
    main()
