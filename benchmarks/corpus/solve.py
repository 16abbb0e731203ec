"""Times clingo to the first answer set or the optimum, before and after `rulesift optimize`."""

import argparse
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import groupby
from pathlib import Path

from .measure import HERE, Job, unpack

# Below this difference in seconds, two runs count as equally fast.
NOISE_SECONDS = 0.1


def solve(job: Job, folder: Path, limit: float) -> float:
    """The seconds of a whole run, or the limit."""
    command = [sys.executable, "-m", "clingo", "-q", "-W", "none", *job.files, *job.data, *job.args]
    start = time.perf_counter()
    try:
        subprocess.run(command, cwd=folder / job.cwd, capture_output=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return limit
    return time.perf_counter() - start


def compare(job: Job, original: Path, binary: Path, limit: float) -> tuple[float, float] | None:
    """The better of two runs of each version. `None` if the program stays as it is."""
    optimize = [str(binary), "optimize", "--dialect", "clingo", *job.files]
    if not subprocess.run([*optimize, "--check"], cwd=original / job.cwd, capture_output=True).returncode:
        return None
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(shutil.copytree(original, Path(scratch, "copy")))
        subprocess.run([*optimize, "--write"], cwd=copy / job.cwd, capture_output=True, check=True)
        before, after = (solve(job, folder, limit) for folder in (original, copy))
        if max(before, after) < limit / 4:
            before, after = min(before, solve(job, original, limit)), min(after, solve(job, copy, limit))
        return before, after


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repos", type=Path, required=True, help="holds a git folder OWNER+NAME for each")
    parser.add_argument("--binary", type=Path, default=Path("target/release/rulesift"))
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run")
    options = parser.parse_args()

    jobs = [Job(**fields) for fields in json.loads((HERE / "jobs.json").read_text())]
    times = []
    for _, group in groupby((job for job in jobs if job.dialect == "clingo"), lambda job: job.repo):
        of_repo = list(group)
        with tempfile.TemporaryDirectory() as folder:
            unpack(options.repos, of_repo, Path(folder))
            for job in of_repo:
                if pair := compare(job, Path(folder), options.binary.resolve(), options.limit):
                    times.append(pair)
                    print(f"{pair[0]:6.2f} s {pair[1]:6.2f} s  {job.name}", flush=True)
    ended = [pair for pair in times if min(pair) < options.limit]
    faster = sum(before > 1.25 * after + NOISE_SECONDS for before, after in ended)
    slower = sum(after > 1.25 * before + NOISE_SECONDS for before, after in ended)
    mean = statistics.geometric_mean(before / after for before, after in ended)
    print(f"{len(times)} changed, {len(ended)} ended: {faster} faster, {slower} slower, mean {mean:.2f}x")


if __name__ == "__main__":
    main()
