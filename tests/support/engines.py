"""Runs a program on its real engine, in a process that is killed when it takes too much."""

import contextlib
import multiprocessing
import os
import re
import resource
import shutil
import signal
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import clingo
import clingo.script
import nmo_python as nemo
import pytest

from support.programs import Failure, Files, Program, write

SECONDS = 20
MEMORY_BYTES = 2 << 30
MOST_ANSWER_SETS = 2000


@dataclass
class Result:
    output: object
    # The number of facts of each predicate that was asked for.
    derived: dict[str, int]
    # For clingo the ground rules and their literals; elsewhere the facts of those predicates.
    size: int


def require(dialect: str) -> None:
    if dialect == "souffle" and not shutil.which("souffle"):
        if os.environ.get("RULESIFT_REQUIRE_ENGINES"):
            pytest.fail("there is no `souffle` on PATH, and RULESIFT_REQUIRE_ENGINES is set", pytrace=False)
        pytest.skip("SOUFFLÉ IS NOT TESTED: there is no `souffle` on PATH")


def evaluate(program: Program, files: Files, count: list[str], seconds: float = SECONDS) -> Result:
    """Runs `files`, a version of `program`, on the program's data, which rulesift never sees."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    with tempfile.TemporaryDirectory() as folder, receiver:
        write(Path(folder), files | program.data_files())
        worker = context.Process(target=work, args=(sender, folder, program, count))
        worker.start()
        sender.close()
        try:
            result = receiver.recv() if receiver.poll(seconds) else "out of time"
        except EOFError:
            result = "the engine crashed or ran out of memory"
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(worker.pid, signal.SIGKILL)
            worker.kill()
            worker.join()
    if isinstance(result, str):
        raise Failure(result)
    return result


def work(sender, folder: str, program: Program, count: list[str]) -> None:
    os.setpgid(0, 0)
    os.chdir(folder)
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    try:
        sender.send(ENGINES[program.dialect](program, count))
    except BaseException as error:  # A panic in Nemo is no `Exception`.
        sender.send(f"{type(error).__name__}: {error}")


# Among clingo's arguments: count the atoms that are true in some answer set, not all ground ones.
TRUE_ATOMS = "true-atoms"


class GroundSize(clingo.Observer):
    def __init__(self) -> None:
        self.size = 0

    def rule(self, choice, head, body) -> None:
        self.size += 1 + len(head) + len(body)

    def weight_rule(self, choice, head, lower_bound, body) -> None:
        self.rule(choice, head, body)

    def minimize(self, priority, literals) -> None:
        self.size += len(literals)


def run_clingo(program: Program, count: list[str]) -> Result:
    clingo.script.enable_python()
    steps = next((int(arg.split("=")[1]) for arg in program.args if arg.startswith("steps=")), 0)
    args = [arg for arg in program.args if not arg.startswith("steps=") and arg != TRUE_ATOMS]
    messages = []
    options = [str(MOST_ANSWER_SETS), "--opt-mode=enum", "--warn=none", *args]
    control = clingo.Control(options, logger=lambda _, message: messages.append(message))
    ground = GroundSize()
    control.register_observer(ground)
    try:
        for file in [program.main, *(name for name in program.files if name.startswith("also-")), "data.lp"]:
            control.load(file)
        control.ground([("base", [])])
        for step in range(1, steps + 1):
            control.ground([("step", [clingo.Number(step)])])
    except RuntimeError as error:
        raise Failure("".join(messages) or str(error)) from None
    names = [atom.symbol.name for atom in control.symbolic_atoms]
    # A list, not a set: the number of answer sets must be kept too.
    answers, true = [], set()
    with control.solve(yield_=True) as models:
        for model in models:
            answers.append((sorted(set(map(str, model.symbols(shown=True)))), model.cost))
            true.update(model.symbols(atoms=True) if TRUE_ATOMS in program.args else [])
    if TRUE_ATOMS in program.args:
        names = [symbol.name for symbol in true]
    if len(answers) == MOST_ANSWER_SETS:
        raise Failure("too many answer sets to compare")
    return Result(sorted(answers), {name: names.count(name) for name in count}, ground.size)


def run_souffle(program: Program, count: list[str]) -> Result:
    def run(file: str) -> tuple[dict[str, list[str]], str]:
        out = Path(tempfile.mkdtemp(dir="."))
        command = ["souffle", "-w", "-D", out, *program.args, file]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode:
            raise Failure(done.stderr.strip() or f"souffle ended with status {done.returncode}")
        return {table.name: sorted(table.read_text().splitlines()) for table in out.iterdir()}, done.stdout

    tables, printed = run(program.main)
    derived = {}
    if count:
        probes = "".join(f"\n.printsize {name}" for name in count)
        Path("probe.dl").write_text(Path(program.main).read_text() + probes)
        sizes = dict(re.findall(r"^(\S+)\t(\d+)$", run("probe.dl")[1], re.M))
        derived = {name: int(sizes[name]) for name in count}
    return Result([tables, sorted(printed.splitlines())], derived, sum(derived.values()))


def run_nemo(program: Program, count: list[str]) -> Result:
    text = Path(program.main).read_text()
    for binding in program.args:  # what `nmo --param name=value` does
        name, value = binding.split("=")
        text = re.sub(rf"(@parameter\s+\${name}\s*=\s*)\S+?(\s*\.\s)", rf"\g<1>{value}\2", text)
    loaded = nemo.load_string(text)
    outputs = loaded.output_predicates() + re.findall(r"(?m)^[^%\n]*@export\s+(\w+)", text)
    engine = nemo.NemoEngine(loaded)
    engine.reason()

    def rows(predicate: str) -> list[str]:
        return sorted(re.sub(r"_:\d+", "_:null", str(row)) for row in engine.result(predicate))

    derived = {name: len(rows(name)) for name in count}
    return Result({name: rows(name) for name in outputs}, derived, sum(derived.values()))


ENGINES = {"clingo": run_clingo, "souffle": run_souffle, "nemo": run_nemo}
