"""Talks to `rulesift lsp` as an editor does."""

import importlib
import re
from random import Random

import pytest

from support.lsp import Client
from support.programs import EXTENSIONS, write
from support.reach import PUSHED, PUSHED_AND_KEPT, REACH, SPLIT, assert_ends_with_the_right_answer
from support.seeds import SEEDS

ERROR, WARNING, HINT = 1, 2, 4
FADED = 1
ENCODINGS = ["utf-8", "utf-16", "utf-32"]

TWO_QUERIES = """\
p(X,Y) :- e(X,Y).
q(X) :- d(X).
draft(X) :- d(X).
out(Y) :- p(X,Y), X = a.
small(X) :- q(X), X < 3.
#show out/1. #show small/1.
"""


@pytest.fixture
def client(tmp_path):
    with Client(tmp_path) as client:
        yield client


def lines(diagnostics):
    return sorted(diagnostic["range"]["start"]["line"] for diagnostic in diagnostics)


def errors(document):
    return [diagnostic for diagnostic in document.diagnostics() if diagnostic["severity"] == ERROR]


def pushes(document, at):
    return [title for title in document.actions(at) if title.startswith("Push filters")]


def test_capabilities(client):
    sync = client.capabilities["textDocumentSync"]
    assert (sync["change"] if isinstance(sync, dict) else sync) == 2
    for provider in ("hoverProvider", "inlayHintProvider", "codeActionProvider"):
        assert client.capabilities.get(provider) not in (None, False)
    assert client.encoding == "utf-16"


@pytest.mark.parametrize(("shuts_down", "status"), [(True, 0), (False, 1)])
def test_exit_ends_the_process(client, shuts_down, status):
    if shuts_down:
        assert client.request("shutdown") is None
    client.notify("exit")
    assert client.process.wait(timeout=30) == status


@pytest.mark.parametrize("language", ["clingo", "asp", "gringo", "dlv"])
def test_the_language_id_chooses_the_dialect(client, language):
    assert len(client.open("untitled", REACH, language).hints()) == 2


@pytest.mark.parametrize("at", ["r(X,Y,N) :-", "r(X,Z,M)", "r(X,Y,N), X = a"])
def test_hover_shows_the_filter_wherever_the_predicate_stands(client, at):
    hover = client.open("main.lp", REACH).hover(at)
    assert "flt(r" in hover
    assert "= a" in hover
    assert "<= 5" in hover


@pytest.mark.parametrize(
    ("at", "words"),
    [("out(X)", "output"), ("d(X)", "input"), ("draft", "no output|unneeded"), ("pick", "choice")],
)
def test_hover_says_why_there_is_no_filter(client, at, words):
    text = "{ pick(X) } :- d(X).\ndraft(X) :- d(X).\nout(X) :- pick(X), X < 3.\n#show out/1.\n"
    assert re.search(words, client.open("main.lp", text).hover(at), re.IGNORECASE)


def test_no_hover_in_a_comment(client):
    assert client.open("main.lp", f"% r(X,Y,N)\n{REACH}").hover("r(") is None


def test_hints_follow_the_head_and_use_its_variables(client):
    (first, first_label), (second, second_label) = client.open("main.lp", REACH).hints()
    assert (first, second) == ("r(X,Y,N)", "r(X,Z,M)")
    assert "X = a, N <= 5" in first_label
    assert "X = a, M <= 5" in second_label


def test_hints_keep_to_the_requested_range(client):
    hints = client.open("main.lp", REACH).hints(start=REACH.index("r(X,Z,M)"))
    assert [head for head, _ in hints] == ["r(X,Z,M)"]


def test_hints_follow_an_edit(client):
    document = client.open("main.lp", REACH)
    document.replace("<= 5", "<= 17")
    assert ["<= 17" in label for _, label in document.hints()] == [True, True]


def test_a_change_without_a_range_replaces_the_text(client):
    document = client.open("main.lp", "a.")
    document.text = REACH
    document.send_changes([{"text": REACH}])
    assert len(document.hints()) == 2


def test_each_rule_that_would_gain_a_filter_is_marked(client):
    diagnostics = client.open("main.lp", REACH).diagnostics()
    assert lines(diagnostic for diagnostic in diagnostics if diagnostic["severity"] == HINT) == [0, 1]
    assert lines(diagnostic for diagnostic in diagnostics if diagnostic["severity"] == WARNING) == [1]


def test_a_rule_that_no_output_needs_is_faded(client):
    diagnostics = client.open("main.lp", TWO_QUERIES).diagnostics()
    assert lines(diagnostic for diagnostic in diagnostics if FADED in diagnostic.get("tags", [])) == [2]


def test_a_program_without_show_gets_one_quiet_note(client):
    document = client.open("main.lp", REACH.replace("#show out/1.\n", ""))
    (note,) = (each for each in document.diagnostics() if each["code"] != "needs-acyclic-data")
    assert note["severity"] >= 3
    assert "#show" in note["message"]
    assert document.hints() == []
    assert pushes(document, "r(X,Y,N)") == []


def test_a_syntax_error_withholds_the_rewrite_and_leaves_the_hints(client):
    document = client.open("main.lp", REACH + "broken(X :- e(X,X).\n")
    assert lines(errors(document)) == [4]
    assert "expected" in errors(document)[0]["message"].lower()
    assert len(document.hints()) == 2
    assert pushes(document, "r(X,Y,N)") == []
    document.replace("broken(X :- e(X,X).\n", "")
    assert errors(document) == []
    assert "Push filters" in pushes(document, "r(X,Y,N)")


def test_the_rule_after_an_unfinished_one_keeps_its_hint(client):
    document = client.open("main.lp", f"draft(X) :-\n{REACH}")
    assert len(errors(document)) == 1
    assert [head for head, _ in document.hints()] == ["r(X,Y,N)", "r(X,Z,M)"]


@pytest.mark.parametrize("at", ["r(X,Y,N) :-", "r(X,Z,M)", "r(X,Y,N), X = a"])
def test_push_filters(client, at):
    document = client.open("main.lp", REACH)
    actions = document.actions(at)
    assert [title for title, action in actions.items() if action.get("isPreferred")] == ["Push filters"]
    assert actions["Push filters"]["kind"] == "quickfix"
    document.apply(actions["Push filters"])
    assert document.text == PUSHED
    assert_ends_with_the_right_answer(document.text)
    assert document.diagnostics() == []
    assert document.actions("r(X,Y,N)") == {}


def test_push_filters_and_keep_the_originals(client):
    document = client.open("main.lp", REACH)
    document.apply(document.actions("r(X,Y,N)")["Push filters, keep the originals"])
    assert document.text == PUSHED_AND_KEPT
    assert document.diagnostics() == []


def test_push_filters_into_one_predicate(client):
    document = client.open("main.lp", TWO_QUERIES)
    document.apply(document.actions("p(X,Y)")["Push filters into p/2"])
    assert document.text == TWO_QUERIES.replace("p(X,Y), X = a", "p(_,Y)").replace("e(X,Y)", "e(X,Y), X = a")


def test_a_filter_that_is_not_worth_writing_shows_in_hover_and_offers_nothing(tmp_path):
    def offers(document):
        codes = [diagnostic["code"] for diagnostic in document.diagnostics()]
        fixes = [title for title in document.actions("p(X,Y)") if title.startswith("Push filters")]
        return ["push-filters" in codes, bool(fixes), bool(document.request("codeLens"))]

    with Client(tmp_path, options={"previewCommand": True}) as client:
        document = client.open("main.lp", "p(X,Y) :- e(X,Y).\nout(X) :- p(X,Y), X != Y.\n#show out/1.\n")
        assert offers(document) == [False, False, False]
        assert document.hints() == [("p(X,Y)", "[X != Y]")]
        hover = document.hover("p(X,Y)")
        assert hover.startswith("`flt(p/2)`") and "```asp\nX != Y\n```" in hover
        assert "does not gain `X != Y`, because it would exclude only the odd value" in hover

        document.replace("X != Y", "X < Y")
        assert offers(document) == [True, True, True]


def test_remove_rules_that_no_output_needs(client):
    document = client.open("main.lp", TWO_QUERIES)
    document.apply(document.actions("draft")["Remove rules that no output needs"])
    assert document.text == TWO_QUERIES.replace("draft(X) :- d(X).\n", "")


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"], ids=["lf", "crlf"])
def test_positions_count_in_the_negotiated_encoding(tmp_path, encoding, line_end):
    # To LSP, neither U+2028 nor a form feed ends a line.
    comment = "%* é≤𝄞\u2028\f *% "

    def decorated(text):
        return "".join(comment + line + line_end for line in text.splitlines())

    with Client(tmp_path, [encoding]) as client:
        assert client.encoding == encoding
        document = client.open("main.lp", decorated(REACH.replace("<= 5", "<= 77")))
        document.replace("77", "5")
        assert [head for head, _ in document.hints()] == [f"{comment}r(X,Y,N)", f"{comment}r(X,Z,M)"]
        assert "<= 5" in document.hover("r(X,Z,M)")
        document.apply(document.actions("r(X,Y,N)")["Push filters"])
        assert document.text == decorated(PUSHED)


def test_an_action_edits_an_included_file_that_is_not_open(client):
    write(client.root, SPLIT)
    edit = client.open("main.lp", SPLIT["main.lp"]).actions("r(X,Z,M)")["Push filters"]["edit"]
    versions = {c["textDocument"]["uri"]: c["textDocument"]["version"] for c in edit["documentChanges"]}
    assert versions == {(client.root / "main.lp").as_uri(): 1, (client.root / "lib/base.lp").as_uri(): None}


def test_an_included_file_sees_unsaved_edits_of_its_reader_until_it_closes(client):
    write(client.root, SPLIT)
    main, library = (client.open(name, text) for name, text in SPLIT.items())
    main.replace("X = a", "X = b")
    assert "X = b" in library.hints()[0][1]
    main.close()
    assert "X = a" in library.hints()[0][1]


def test_a_companion_file_widens_the_filter(client):
    write(client.root, {"main.lp": REACH, "checks.lp": ":- r(X,Y,N), N <= 9.\n"})
    labels = [label for _, label in client.open("main.lp", REACH).hints()]
    assert [("<= 9" in label, "= a" in label) for label in labels] == [(True, False)] * 2


def test_closing_a_file_clears_its_diagnostics(client):
    document = client.open("main.lp", REACH)
    assert document.diagnostics()
    document.close()
    client.wait(lambda _: client.published[document.uri]["diagnostics"] == [])


def random_edit(random, text):
    """Mostly edits that leave a program, and some that break statements, strings and comments."""
    tokens = list(re.finditer(r"\r\n|\w+|.|\n", text))
    token = random.choice(tokens)
    line = random.choice(list(re.finditer(r"[^\n]*\n|[^\n]+", text)))
    number = random.choice([token for token in tokens if token[0].isdigit()] or tokens)
    typed = random.choice([".", ",", "\n", " ", "%", "%*", "*%", '"', "(", ":-", "not ", "X", "𝄞", ""])
    return random.choice(
        [
            (number.start(), number.end(), str(random.randrange(9))),
            (line.start(), line.end(), ""),
            (0, 0, line[0]),
            (token.start(), token.start(), typed),
            (token.start(), token.end(), typed),
        ]
    )


def everything_shown(document):
    heads = re.findall(r"\b[pqrs]\d?\(", document.text)[:3]
    actions = [
        {title: [change["edits"] for change in action["edit"]["documentChanges"]]}
        for head in heads[:1]
        for title, action in document.actions(head).items()
    ]
    return document.diagnostics(), document.hints(), list(map(document.hover, heads)), actions


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 6 + 1])
@pytest.mark.parametrize("dialect", EXTENSIONS)
def test_analysis_after_edits_equals_analysis_from_scratch(tmp_path, dialect, seed):
    random = Random(seed)
    sample = importlib.import_module(f"generators.{dialect}").generate(random)
    encodings = [random.choice(ENCODINGS)]
    with Client(tmp_path, encodings) as client:
        document = client.open(sample.main, sample.program, dialect)
        for _ in range(8):
            for _ in range(random.randint(1, 3)):
                start, end, text = random_edit(random, document.text or " ")
                removed = document.text[start:end]
                document.change((start, end, text))
                if random.random() < 0.5:
                    document.hints()
                    document.change((start, start + len(text), removed))
            with Client(tmp_path, encodings) as fresh:
                expected = everything_shown(fresh.open(sample.main, document.text, dialect))
            assert everything_shown(document) == expected, document.text
