"""Holds the counts and the time of `rulesift profile` against the engine's own."""

import json
import shlex
import statistics
from pathlib import Path

from .measure import SECONDS, Failed, Job, corpus_parser, derive, gringo, includes, run, unpacked


def own(job: Job, folder: Path) -> tuple[int, float]:
    """The engine's rules or derived facts, and its processor time."""
    if job.dialect == "souffle":
        derived = derive(job, folder)
        return derived.size, derived.seconds
    printed, seconds = run(f"{gringo(job)} | grep -c '^1 '", folder)
    return int(printed), seconds


def profiled(job: Job, folder: Path, binary: Path) -> tuple[int, float]:
    command = [str(binary), "profile", "--json", "--dialect", job.dialect, *includes(job), *job.files]
    try:
        printed, seconds = run(shlex.join([*command, "--", *job.data, *job.args]), folder)
    except Failed:
        return 0, SECONDS
    return sum(rule["count"] for rule in json.loads(printed)["rules"]), seconds


def main() -> None:
    parser = corpus_parser(__doc__)
    parser.add_argument("dialect", choices=["clingo", "souffle"])
    options = parser.parse_args()

    shares, factors = [], []
    for job, folder in unpacked(options.repos, options.dialect):
        try:
            size, seconds = own(job, folder / job.cwd)
        except Failed as failure:
            print(f"not counted, since the engine failed: {failure}  {job.name}", flush=True)
            continue
        count, taken = profiled(job, folder / job.cwd, options.binary.resolve())
        shares.append(count / size)
        factors.append(taken / max(seconds, 0.001))
        print(
            f"{shares[-1]:6.2f} of {size:>9}, {factors[-1]:5.1f} x {seconds:5.2f} s  {job.name}", flush=True
        )
    print(
        f"{len(shares)} jobs, {sum(abs(share - 1) <= 0.1 for share in shares)} within 10%; "
        f"{sum(factor <= 3 for factor in factors)} within 3x the time, "
        f"median {statistics.median(factors):.1f}x"
    )


if __name__ == "__main__":
    main()
