"""Times the whole run before and after `rulesift optimize --measure`, on runs other than its own."""

import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path

from .measure import Job, corpus_parser, includes, unpacked
from .solve import compared, is_slower


def measured(job: Job, original: Path, binary: Path, limit: float) -> tuple[float, float] | str | None:
    """The times of both versions, or why the program stays as it is. `None` if no law pays."""
    optimize = [str(binary), "optimize", "--dialect", job.dialect, *includes(job), *job.files]
    if not subprocess.run([*optimize, "--check"], cwd=original / job.cwd, capture_output=True).returncode:
        return None
    limits = ["--timeout", str(limit), "--budget", str(3 * limit)]
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(shutil.copytree(original, Path(scratch, "copy")))
        command = [*optimize, "--measure", "--write", *limits, "--", *job.data, *job.args]
        done = subprocess.run(command, cwd=copy / job.cwd, capture_output=True)
        if not subprocess.run(["diff", "-rq", original, copy], capture_output=True).returncode:
            return ("failed: " if done.returncode else "") + done.stderr.decode().splitlines()[-1]
        return compared(job, original, copy, limit)


def main() -> None:
    parser = corpus_parser(__doc__)
    parser.add_argument("dialect", choices=["clingo", "souffle"])
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run")
    options = parser.parse_args()

    tried, times = 0, []
    for job, folder in unpacked(options.repos, options.dialect):
        result = measured(job, folder, options.binary.resolve(), options.limit)
        tried += result is not None
        if isinstance(result, tuple):
            times.append(result)
            print(f"{result[0]:6.2f} s {result[1]:6.2f} s  {job.name}", flush=True)
        elif result:
            print(f"{'unchanged':>17}  {job.name}: {result}", flush=True)
    faster = sum(is_slower(before, after) for before, after in times)
    slower = sum(is_slower(after, before) for before, after in times)
    mean = statistics.geometric_mean(before / after for before, after in times)
    print(f"{tried} tried, {len(times)} changed: {faster} faster, {slower} slower, mean {mean:.2f}x")


if __name__ == "__main__":
    main()
