"""Holds the counts and the time of `rulesift profile` against the engine's own."""

import argparse
import json
import shlex
import statistics
import sys
import tempfile
from itertools import groupby
from pathlib import Path

from .measure import HERE, SECONDS, Failed, Job, derive, run, unpack


def own(job: Job, folder: Path) -> tuple[int, float]:
    """The engine's rules or derived facts, and its processor time."""
    if job.dialect == "souffle":
        derived = derive(job, folder)
        return derived.size, derived.seconds
    gringo = [sys.executable, "-m", "clingo", "--mode=gringo", "-W", "none", *job.files, *job.data, *job.args]
    printed, seconds = run(f"{shlex.join(gringo)} | grep -c '^1 '", folder)
    return int(printed), seconds


def profiled(job: Job, folder: Path, binary: Path) -> tuple[int, float]:
    includes = [word for at, flag in enumerate(job.args) if flag == "-I" for word in job.args[at : at + 2]]
    command = [str(binary), "profile", "--json", "--dialect", job.dialect, *includes, *job.files]
    try:
        printed, seconds = run(shlex.join([*command, "--", *job.data, *job.args]), folder)
    except Failed:
        return 0, SECONDS
    return sum(rule["count"] for rule in json.loads(printed)["rules"]), seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dialect", choices=["clingo", "souffle"])
    parser.add_argument("--repos", type=Path, required=True, help="holds a git folder OWNER+NAME for each")
    parser.add_argument("--binary", type=Path, default=Path("target/release/rulesift"))
    options = parser.parse_args()

    jobs = [Job(**fields) for fields in json.loads((HERE / "jobs.json").read_text())]
    shares, factors = [], []
    for _, group in groupby((job for job in jobs if job.dialect == options.dialect), lambda job: job.repo):
        of_repo = list(group)
        with tempfile.TemporaryDirectory() as folder:
            unpack(options.repos, of_repo, Path(folder))
            for job in of_repo:
                size, seconds = own(job, Path(folder, job.cwd))
                count, taken = profiled(job, Path(folder, job.cwd), options.binary.resolve())
                shares.append(count / size)
                factors.append(taken / max(seconds, 0.001))
                print(f"{shares[-1]:6.2f} of the total, {factors[-1]:5.1f}x the time  {job.name}", flush=True)
    print(
        f"{len(shares)} jobs, {sum(abs(share - 1) <= 0.1 for share in shares)} within 10%; "
        f"{sum(factor <= 3 for factor in factors)} within 3x the time, "
        f"median {statistics.median(factors):.1f}x"
    )


if __name__ == "__main__":
    main()
