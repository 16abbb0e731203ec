"""Spells rules over integers, written in ASP's syntax, in each dialect."""

import re

ATOM = re.compile(r"\b([a-z]\w*)\(([^()]*)\)")


def arities(rules: list[str]) -> dict[str, int]:
    return {name: arguments.count(",") + 1 for rule in rules for name, arguments in ATOM.findall(rule)}


def spell(dialect: str, rules: list[str], inputs: list[str], outputs: list[str]) -> str:
    known = arities(rules)
    inputs = [name for name in inputs if name in known]
    if dialect == "clingo":
        lines = [*rules, *(f"#show {name}/{known[name]}." for name in outputs)]
    elif dialect == "souffle":
        lines = [
            f".decl {name}({', '.join(f'a{at}:number' for at in range(arity))})"
            for name, arity in known.items()
        ]
        lines += [f".input {name}" for name in inputs] + [f".output {name}" for name in outputs]
        lines += [variables(rule, "{}").replace("not ", "!") for rule in rules]
    else:
        formats = {name: ", ".join(["int"] * known[name]) for name in inputs}
        lines = [
            f'@import {name} :- csv {{ resource = "{name}.csv", format = ({formats[name]}) }} .'
            for name in inputs
        ]
        lines += [variables(rule, "?{}").replace("not ", "~").removesuffix(".") + " ." for rule in rules]
        lines += [f"@output {name} ." for name in outputs]
    return "\n".join(lines) + "\n"


def variables(rule: str, form: str) -> str:
    return re.sub(r"\b[A-Z]\b", lambda found: form.format(found[0].lower()), rule)


def data(dialect: str, tables: dict[str, list[tuple[int, ...]]]) -> str | dict[str, str]:
    if dialect == "clingo":
        return " ".join(
            f"{name}({','.join(map(str, row))})." for name, rows in tables.items() for row in rows
        )
    return {name: ";".join(" ".join(map(str, row)) for row in rows) for name, rows in tables.items()}
