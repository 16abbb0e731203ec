"""Format Document and Format Selection in real Neovim."""

import pytest


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("a.lp", 'a("é"):-\r\nb,c. % ü\r\n\r\n', 'a("é") :-\r\n    b, c. % ü\r\n'),
        ("a.dl", ".comp C{\na(x,y):-b(x,y).\n}\n", ".comp C {\n    a(x, y) :- b(x, y).\n}\n"),
        ("a.rls", "a(?x):-b(?x,_).\n", "a(?x) :- b(?x, _) .\n"),
    ],
    ids=["clingo", "souffle", "nemo"],
)
def test_format_document(neovim, name, before, after):
    neovim.run({name: before}, f'open("{name}") vim.lsp.buf.format({{ timeout_ms = 30000 }}) vim.cmd.write()')
    assert neovim.read(name) == after


def test_format_selection(neovim):
    steps = """
        open("a.lp")
        vim.lsp.buf.format({ timeout_ms = 30000, range = { start = { 2, 0 }, ["end"] = { 2, 4 } } })
        vim.cmd.write()
    """
    neovim.run({"a.lp": "a:-b.\nc:-d.\ne:-f.\n"}, steps)
    assert neovim.read("a.lp") == "a:-b.\nc :- d.\ne:-f.\n"
