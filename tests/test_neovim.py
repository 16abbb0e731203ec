"""The plugin in real Neovim: hints, actions, previews and highlighting."""

import os
import re
import subprocess
import tomllib

import pytest

from support.engines import evaluate
from support.neovim import WITH_CLINGO
from support.product import ROOT
from support.programs import Program
from support.reach import PUSHED, REACH, SPLIT, TRIPS, assert_ends_with_the_right_answer

DIALECTS = tomllib.loads((ROOT / "tests/editors.toml").read_text())
TALKS = (ROOT / "vscode-extension/test/talks.lp").read_text()
COUNTED = TALKS.replace("at(T,S1), at(T,S2), S1 != S2", "talk(T), #count { S2 : at(T,S2) } > 1")


@pytest.mark.parametrize("dialect", DIALECTS)
def test_hint_hover_and_quick_fix(neovim, dialect):
    case = DIALECTS[dialect]
    steps = """
        open("{file}")
        assert(vim.bo.filetype == "{dialect}")
        sees(hints, "{hint}")
        sees(diagnostics, "{line}:push-filters")
        press("{line}G0K")
        sees(hover, "{hover}")
        quick_fix()
        sees(diagnostics, "[]")
        sees(hints, "{{}}")
        vim.cmd.write()
    """
    neovim.run({case["file"]: case["program"]}, steps.format(dialect=dialect, **case))
    assert neovim.read(case["file"]).splitlines()[case["line"] - 1] == case["pushed"]


def test_formatting_tidies_each_dialect(neovim):
    cases = DIALECTS.values()
    steps = "".join(
        f'open("{case["file"]}") vim.lsp.buf.format({{ timeout_ms = 30000 }}) vim.cmd.write()\n'
        for case in cases
    )
    neovim.run({case["file"]: f"{case['untidy']}\n" for case in cases}, steps)
    assert [neovim.read(case["file"]) for case in cases] == [f"{case['tidy']}\n" for case in cases]


def test_buffers_without_a_name_are_served_and_can_be_saved(neovim):
    steps = """
        local function unnamed(program)
          vim.cmd("new")
          vim.api.nvim_buf_set_lines(0, 0, -1, true, vim.split(program, "\\n"))
          vim.cmd("set filetype=clingo")
        end
        unnamed("a :- (.")
        sees(diagnostics, "[1:syntax]")
        unnamed("p(X) :- e(X).\\nout(X) :- p(X), X > 3.\\n#show out/1.")
        sees(diagnostics, "[1:push-filters]")
        sees(hints, "X > 3")
        assert(not buffers():find('"/"'), buffers())
        assert(select(2, pcall(vim.cmd.write)):find("E32: No file name") and vim.bo.modified)
        assert(select(2, pcall(vim.cmd.write, "taken.txt")):find("E13"))
        vim.cmd.write({ "first %.lp", magic = { file = false } })
        assert(vim.fn.expand("%:t") == "first %.lp" and not vim.bo.modified, buffers())
        press("2Gf3r4")
        sees(hints, "X > 4")
        vim.cmd("Rulesift push")
        sees(text, "e(X), X > 4.")
        vim.cmd.write()
        assert(select(2, buffers():gsub("untitled", "")) == 1, buffers())
        unnamed("q(X) :- d(X).\\ntop(X) :- q(X), X > 5.\\n#show top/1.")
        sees(diagnostics, "[1:push-filters]")
        quick_fix()
        sees(text, "d(X), X > 5.")
        vim.cmd("saveas second.lp")
        press("1Gdd")
        sees(diagnostics, "[]")
        sees(function() return #vim.lsp.get_clients({ bufnr = 0 }) .. " attached" end, "1 attached")
    """
    neovim.run({"taken.txt": "kept"}, steps)
    assert neovim.read("taken.txt") == "kept"
    assert neovim.read("first %.lp").startswith("p(X) :- e(X), X > 4.\n")
    assert neovim.read("second.lp").startswith("q(X) :- d(X), X > 5.\n")


def test_definition_opens_an_imported_file(neovim):
    steps = """
        for program, data in pairs({ ["main.dl"] = "1\\t2", ["main.rls"] = "a,b" }) do
          open(program)
          press("1G$hhhhh")
          vim.lsp.buf.definition()
          sees(text, data)
        end
    """
    files = {
        "main.dl": ".input connection\n.decl connection(x: number, y: number)\n",
        "facts/connection.facts": "1\t2\n",
        "main.rls": '@import e :- csv{resource = "data/edges.csv"} .\n',
        "data/edges.csv": "a,b\n",
    }
    neovim.run(files, steps)


def test_tab_leads_through_the_arguments_of_a_completion(neovim):
    steps = """
        open("family.lp")
        press("Gochild(Y,X) :- par<Esc>")
        local place = { line = 1, character = #vim.api.nvim_get_current_line() }
        local at = { textDocument = vim.lsp.util.make_text_document_params(0), position = place }
        local answer = vim.lsp.get_clients()[1]:request_sync("textDocument/completion", at, 30000, 0)
        local item = vim.iter(answer.result.items):find(function(item) return item.label == "parent" end)
        -- Neovim selects a tab stop by queueing keys, so the user's must be queued after those.
        vim.keymap.set("i", "<F2>", function()
          vim.snippet.expand(item.textEdit.newText)
          vim.api.nvim_feedkeys(vim.keycode("X<Tab><F3>"), "m", false)
        end)
        vim.keymap.set({ "i", "s" }, "<F3>", function() vim.api.nvim_feedkeys("Y", "m", false) end)
        press("A<C-w><F2>")
        sees(text, "child(Y,X) :- parent(X,Y)")
    """
    neovim.run({"family.lp": "parent(ann,bob).\n"}, steps)


def test_push_makes_a_program_end(neovim):
    steps = """
        open("reach.lp")
        vim.cmd("Rulesift push")
        sees(said, "pushed filters into 2 rules")
        vim.cmd("Rulesift push")
        sees(said, "nothing to push")
        vim.cmd.write()
    """
    neovim.run({"reach.lp": REACH.replace("\n", "\r\n")}, steps)
    assert neovim.read("reach.lp") == PUSHED.replace("\n", "\r\n")
    assert_ends_with_the_right_answer(neovim.read("reach.lp"))


def test_one_action_makes_a_program_with_costs_end(neovim):
    steps = """
        open("trips.lp")
        sees(diagnostics, "3:unbounded-recursion")
        assert(vim.diagnostic.get(0)[1].message:find("true of all 4 facts in sight", 1, true))
        press("3G")
        vim.lsp.buf.code_action({ apply = true })
        sees(text, "C+W <= 60")
        sees(diagnostics, "[]")
        vim.cmd.wall()
    """
    neovim.run({"trips.lp": TRIPS}, steps)
    assert 'axioms = ["W >= 0 :- road(_,_,W)."]' in neovim.read("rulesift.toml")
    program = Program(dialect="clingo", program=neovim.read("trips.lp"))
    assert evaluate(program, program.sources(), []).output == [(["cheap(a)", "cheap(b)", "cheap(c)"], [])]


def test_a_withheld_rewrite_says_why(neovim):
    steps = """
        open("reach.lp")
        vim.cmd("Rulesift push")
        sees(said, "reach.lp")
        assert(not vim.bo.modified)
    """
    neovim.run({"reach.lp": f"{REACH}oops(.\n"}, steps)


def test_the_lens_opens_a_preview_of_every_file(neovim):
    steps = """
        open("main.lp")
        sees(lenses, "Preview pushing filters into 2 rules")
        vim.fn.cursor(all_lenses()[1].range.start.line + 1, 1)
        vim.lsp.codelens.run()
        sees(text, "+r(X,Y,N) :- e(X,Y), N = 0, X = a.")
        sees(text, "+out(Y) :- r(_,Y,_).")
        press("<CR>")
        sees(said, "pushed filters into 2 rules of 2 files")
        vim.cmd.wall()
    """
    neovim.run(SPLIT, steps)
    assert neovim.read("lib/base.lp") + neovim.read("main.lp").split("\n", 1)[1] == PUSHED


def test_a_preview_is_refused_after_an_edit(neovim):
    steps = """
        open("reach.lp")
        vim.cmd("Rulesift preview")
        sees(text, "+++ reach.lp")
        press("<C-w>pggO<C-u>% a new line<Esc><C-w>p<CR>")
        sees(said, "has changed since this preview")
        vim.cmd.wall()
    """
    neovim.run({"reach.lp": REACH}, steps)
    assert neovim.read("reach.lp") == f"% a new line\n{REACH}"


def test_a_law_has_a_hint_and_a_quick_fix(neovim):
    steps = """
        open("talks.lp")
        sees(diagnostics, "[4:forbid 9:count 9:symmetry]")
        press("9G")
        vim.lsp.buf.code_action({ apply = true, filter = function(action)
          return action.title == "Count instead of comparing pairs"
        end })
        sees(diagnostics, "[4:forbid]")
        vim.cmd.write()
    """
    neovim.run({"talks.lp": TALKS}, steps)
    assert neovim.read("talks.lp") == COUNTED


def test_optimize_previews_verifies_and_applies(neovim):
    steps = """
        open("talks.lp")
        vim.cmd("Rulesift optimize")
        sees(text, "# talks.lp:9: count: Count instead of comparing pairs")
        sees(text, "+:- talk(T), #count")
        assert(vim.startswith(vim.wo.winbar, "Optimized in 2 steps."), vim.wo.winbar)
        vim.cmd("Rulesift verify")
        sees(said, "agree")
        -- There is no filter to push, so only the optimized program has fewer atoms.
        assert(report():find("the original [^\\n]* 88\\n *the rewrite [^\\n]* 66"), report())
        press("<CR>")
        sees(said, "applied 2 steps to the program.")
        vim.cmd.wall()
        open("talks.lp")
        vim.cmd("Rulesift optimize")
        sees(said, "nothing to optimize")
    """
    neovim.run({"talks.lp": TALKS}, WITH_CLINGO + steps)
    assert neovim.read("talks.lp") == COUNTED.replace("slot(S) }", "slot(S), not closed(S) }")


def test_optimize_lists_the_filters_and_verifies_no_outdated_preview(neovim):
    steps = """
        open("reach.lp")
        vim.cmd("Rulesift optimize")
        sees(text, "# filters: Push filters into")
        press("<C-w>pggO<C-u>% a new line<Esc><C-w>p")
        vim.cmd("Rulesift verify")
        sees(said, "nothing was verified: the program has changed")
    """
    neovim.run({"reach.lp": REACH}, steps)


def test_only_its_own_toml_file_goes_to_the_server(neovim):
    steps = """
        open("rulesift.toml")
        sees(diagnostics, "1:")
        vim.cmd.edit("Cargo.toml")
        open("reach.lp")
        assert(#vim.lsp.get_clients({ bufnr = vim.fn.bufnr("Cargo.toml") }) == 0)
    """
    neovim.run({"rulesift.toml": "outptus = []\n", "Cargo.toml": "", "reach.lp": REACH}, steps)


def test_a_crash_is_reported_and_the_server_restarts(neovim):
    steps = """
        open("reach.lp")
        vim.cmd("Rulesift restart")
        open("reach.lp")
        sees(hints, "M <= 5")
        assert(said() == "", said())
        vim.uv.kill(vim.api.nvim_get_proc_children(vim.fn.getpid())[1], "sigkill")
        sees(said, "the server crashed")
        vim.cmd("Rulesift restart")
        press("3Gf5r7")
        sees(hints, "M <= 7")
    """
    neovim.run({"reach.lp": REACH}, steps)


def test_health_and_help(neovim):
    steps = """
        vim.cmd("checkhealth rulesift")
        sees(text, "OK rulesift 0.")
        assert(not text():find("ERROR"), text())
        vim.cmd("silent! helptags ALL")
        for _, topic in ipairs({ "server", "settings", "tree-sitter" }) do
          vim.cmd.help("rulesift-" .. topic)
          sees(vim.api.nvim_get_current_line, "*rulesift-" .. topic .. "*")
        end
    """
    neovim.run({}, steps)


def test_a_missing_server_says_what_to_do(neovim):
    (neovim.home / "bin/rulesift").unlink()
    steps = """
        vim.cmd.edit("reach.lp")
        sees(said, "cargo install")
        vim.cmd("checkhealth rulesift")
        sees(text, "ERROR cannot run `rulesift`")
    """
    neovim.run({"reach.lp": REACH}, steps)


@pytest.mark.parametrize(
    ("file", "text", "groups"),
    [
        (
            "a.asp",
            '%* a %* b *% c *% p(X,"%") :- not q. #show p/2. % d\n',
            {
                " c": "clingoBlockComment",
                "p": "clingoPredicate",
                "X": "clingoVariable",
                "not": "clingoNegation",
            }
            | {"#show": "clingoDirective", " d": "clingoComment"},
        ),
        (
            "a.dl",
            '.decl p(x: number) eqrel\np(1) :- g.type("//"), 2 = 2. // c\n',
            {".decl": "souffleDirective", "number": "souffleType", "eqrel": "souffleQualifier"}
            | {"g.type": "soufflePredicate", "2": "souffleNumber", "/ c": "souffleComment"},
        ),
        (
            "a.rls",
            "@output p . p(?x) :- q(?x, <http://a%20b>), ?x <= 5. % c\n",
            {"@output": "nemoDirective", "?x": "nemoVariable", "20b": "nemoString"}
            | {"5": "nemoNumber", "% c": "nemoComment"},
        ),
        ("page.asp", "<% Response.Write 1 %>\n", {"Response": "AspVBS"}),
    ],
    ids=["clingo", "souffle", "nemo", "server-pages"],
)
def test_highlighting_needs_no_server(neovim, file, text, groups):
    (neovim.home / "bin/rulesift").unlink()
    checks = (f'sees(function() return syntax_at("{part}") end, "{group}")' for part, group in groups.items())
    neovim.run({file: text}, "\n".join([f'vim.cmd.edit("{file}")', *checks]))


def test_the_documented_commands_add_the_tree_sitter_grammars(neovim):
    commands = re.search(r"```sh\n(site=.*?)```", (ROOT / "docs/editors.md").read_text(), re.S)[1]
    data = {"XDG_DATA_HOME": str(neovim.home / "data")}
    subprocess.run(["sh", "-ec", commands], cwd=ROOT, env=os.environ | data, check=True, timeout=300)
    steps = """
        vim.cmd.edit("{file}")
        vim.treesitter.get_parser():parse(true)
        local captures = vim.treesitter.get_captures_at_pos(0, {line} - 1, 0)
        assert(captures[#captures].capture == "function", vim.inspect(captures))
    """
    cases = DIALECTS.values()
    neovim.run({case["file"]: case["program"] for case in cases}, "".join(steps.format(**c) for c in cases))
