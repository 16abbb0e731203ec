"""With random white space and comments, `fmt` keeps tokens, comments and lines, and then rests."""

import importlib
import re
from random import Random

import clingo.ast
import pytest

from support.product import ROOT, run
from support.programs import EXTENSIONS, read, write
from support.seeds import SEEDS

STRING = r'"(?:[^"\\\n]|\\.)*"'
SIGNS = r":-|[<>!]=|\S"
# These lexers share nothing with rulesift's. A comment, a script and a `#` line are one token each.
TOKENS = {
    "clingo": rf"(?s:#script.*?#end|%\*.*?\*%)|%.*|#!.*|{STRING}"
    rf"|#sum\+|#show|#?[\w']+|:~|\.\.|\*\*|==|<>|{SIGNS}",
    "souffle": rf"(?s:/\*.*?\*/)|(?:#|//)(?:\\\n|.)*|{STRING}"
    rf"|choice-domain|\d[\d.]*\d\w*|[\w?]+|<:|->|{SIGNS}",
    "nemo": r'(?s:/\*.*?\*/|f?""".*?""")|%.*|f?"[^"]*"(?:@\w+|\^\^)?|<[^\s>?,]+>'
    rf"|\d+\.\d+\w*|[?!$#@]?\w[\w%]*|#\[|{SIGNS}",
}
COMMENTS = {
    "clingo": ["% a,b  :-\n", "%* c  . *%"],
    "souffle": ["// a,b  :-\n", "/* c  . */"],
    "nemo": ["% a,b  :-\n", "/* c  . */"],
}
BLANKS = [" ", " ", "  ", "    ", "\t", "\n", "\n  ", " \n\t", "\n\n", "\n         "]


def samples(dialect):
    """The grammar's test programs have every construct, and some have errors."""
    folder = ROOT / "grammar" / dialect.replace("clingo", "asp") / "test/corpus"
    texts = [file.read_text() for file in sorted(folder.iterdir())]
    return [text for cases in texts for text in re.findall(r"===\n\n(.*?)\n---", cases, flags=re.DOTALL)]


def scrambled(dialect, text, random):
    """Adds blanks and comments between tokens, and takes blanks from around punctuation."""
    rate = random.choice([0.02, 0.1, 0.5])

    def respace(found):
        gap, token = found[1], found[2]
        if random.random() > rate or (not gap and token[0].isalpha() and text[: found.start()][-1:] in ".:"):
            return found[0]
        if random.random() < 0.15:
            return f"{gap} {random.choice(COMMENTS[dialect])}{token}"
        if "\n" not in gap and token in [*",;()", ":-"] and random.random() < 0.5:
            return token
        return gap + random.choice(BLANKS) + token

    return re.sub(rf"(\s*)({TOKENS[dialect]})", respace, text)


def lines_of_tokens(dialect, text):
    """The tokens, with the line ends between them."""
    return re.findall(rf"\n|{TOKENS[dialect]}", text.rstrip())


def clingo_parse(text):
    statements = []
    try:
        clingo.ast.parse_string(
            text, lambda it: statements.append(str(it)), logger=lambda *_: None, message_limit=9999
        )
    except RuntimeError:
        statements.append("error")
    return statements


@pytest.mark.parametrize("dialect", EXTENSIONS)
def test_random_programs_keep_their_tokens_and_settle(tmp_path, dialect, record_property):
    constructs, before = samples(dialect), {}
    for seed in SEEDS:
        random = Random(seed)
        program = importlib.import_module(f"generators.{dialect}").generate(random).program
        for kind, text in enumerate([program, *random.sample(constructs, 4)]):
            before[f"{seed}-{kind}.{EXTENSIONS[dialect]}"] = scrambled(dialect, text, random)
    write(tmp_path, before)
    assert run(tmp_path, "fmt", ".").returncode == 0
    after = read(tmp_path)
    for name, text in before.items():
        assert lines_of_tokens(dialect, after[name]) == lines_of_tokens(dialect, text), name
        if dialect == "clingo" and text.isascii():
            assert clingo_parse(after[name]) == clingo_parse(text), name
    again = run(tmp_path, "fmt", "--diff", ".")
    assert (again.returncode, again.stdout) == (0, "")
    changed = sum(after[name] != text for name, text in before.items())
    record_property("counts", f"{changed} of {len(before)} programs changed")
    assert changed > len(before) / 2
