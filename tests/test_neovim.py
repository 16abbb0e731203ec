"""Installs the plugin in real Neovim, with no configuration, and uses it."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from dataclasses import dataclass
from pathlib import Path

import pytest

from support.engines import evaluate
from support.product import BINARY, ROOT
from support.programs import Program, write
from support.reach import PUSHED, REACH, SPLIT, TRIPS, assert_ends_with_the_right_answer

DIALECTS = tomllib.loads((ROOT / "tests/editors.toml").read_text())
TALKS = (ROOT / "vscode-extension/test/talks.lp").read_text()
COUNTED = TALKS.replace("at(T,S1), at(T,S2), S1 != S2", "talk(T), #count { S2 : at(T,S2) } > 1")
PLAN = {"plan.lp": (ROOT / "vscode-extension/test/plan.lp").read_text()} | {
    f"{name}.lp": f"talk(1..6). slot(1..{slots}).\n"
    for name, slots in [("day", 4), ("week", 20), ("a month", 40)]
}
GAINS = (ROOT / "vscode-extension/test/gains.lp").read_text()
WITH_CLINGO = f"""
vim.lsp.config("rulesift", {{ settings = {{ rulesift = {{ engines = {{
  clingo = {{ [[{sys.executable}]], "-m", "clingo" }}
}} }} }} }})
"""


@dataclass
class Neovim:
    home: Path
    folder: Path
    binary: str

    @property
    def site(self):
        return self.home / "data/nvim/site"

    def run(self, files, steps):
        """The steps are Lua, and use the functions of `support/neovim.lua`."""
        write(self.folder, files)
        script = self.home / "steps.lua"
        script.write_text((ROOT / "tests/support/neovim.lua").read_text() + steps)
        homes = {f"XDG_{kind.upper()}_HOME": str(self.home / kind) for kind in ("config", "data", "state")}
        done = subprocess.run(
            [self.binary, "-u", "NORC", "-n", "--headless", "-l", script],
            cwd=self.folder,
            env=os.environ | homes | {"PATH": f"{self.home}/bin:{os.defpath}"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            timeout=120,
        )
        assert done.returncode == 0, done.stderr
        assert "stack traceback" not in done.stderr
        assert "deprecated" not in done.stderr

    def read(self, name):
        return (self.folder / name).read_bytes().decode()


@pytest.fixture(scope="module", params=["0.11", "0.12"])
def binary(request):
    if request.param == "0.11":
        found = shutil.which("nvim", path=sysconfig.get_path("scripts"))
        assert found, "install tests/requirements.txt"
    elif not (found := shutil.which(os.environ.get("RULESIFT_NEOVIM") or ROOT / ".tools/neovim/bin/nvim")):
        give_up = pytest.fail if os.environ.get("RULESIFT_REQUIRE_ENGINES") else pytest.skip
        give_up("there is no Neovim 0.12: run scripts/neovim-tools.sh, or set RULESIFT_NEOVIM")
    assert subprocess.check_output([found, "--version"], text=True).startswith(f"NVIM v{request.param}.")
    return os.path.abspath(found)


# For the tests that wait for an engine's limit, and use nothing of Neovim that the others do not.
on_one_version = pytest.mark.parametrize("binary", ["0.11"], indirect=True)


@pytest.fixture
def neovim(tmp_path, binary):
    editor = Neovim(tmp_path, tmp_path / "my prögrams 規則", binary)
    editor.folder.mkdir()
    shutil.copytree(ROOT / "neovim", editor.site / "pack/test/start/rulesift")
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/rulesift").symlink_to(BINARY)
    return editor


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


def test_verify_and_run_use_clingo(neovim):
    steps = """
        open("reach.lp")
        vim.cmd("Rulesift verify")
        sees(said, "agree")
        vim.cmd("Rulesift run")
        sees(report, "out(c)")
    """
    neovim.run({"reach.lp": f"e(a,b). e(b,c). e(x,y).\n{REACH}"}, WITH_CLINGO + steps)


def test_the_fix_on_the_costliest_rule_lowers_its_count(neovim):
    steps = """
        open("plan.lp")
        will_pick("week.lp")
        vim.cmd("Rulesift profile")
        sees(figures, "6: 2,280 ground rules · 85% · costliest | 8: 120 · 4%")
        sees(diagnostics, "6:count")
        press("6G")
        vim.lsp.buf.code_action({ apply = true, filter = function(action)
          return action.title == "Count instead of comparing pairs"
        end })
        sees(figures, "3: 126 · 5% | 8: 120 · 4%")
        press("ggO<C-u>% a new line<Esc>")
        sees(figures, "4: 126 · 5% | 9: 120 · 4%")
        press("9Gdd")
        sees(figures, "4: 126 · 5% | 9: 20 · <1%]")
        vim.cmd("Rulesift profile")
        sees(figures, "| 7: ")
        assert(tonumber((figures():match("| 7: ([%d,]+)"):gsub(",", ""))) < 2280 / 4, figures())
        vim.cmd("Rulesift clear")
        sees(figures, "[]")
    """
    neovim.run(PLAN, WITH_CLINGO + steps)


def test_data_is_named_or_chosen_again(neovim):
    steps = r"""
        open("plan.lp")
        assert(vim.deep_equal(vim.fn.getcompletion("Rulesift why a", "cmdline"), { [[a\ month.lp]] }))
        assert(vim.deep_equal(vim.fn.getcompletion("Rulesift pro", "cmdline"), { "profile" }))
        vim.cmd("Rulesift run absent.lp")
        sees(said, "there is no file `absent.lp`")
        vim.cmd([[Rulesift profile a\ month.lp]])
        sees(figures, "6: 9,360")
        will_pick("day.lp")
        vim.cmd("Rulesift data")
        sees(said, "picked day.lp")
        vim.cmd("Rulesift profile")
        sees(figures, "6: 72")
        os.remove("day.lp")
        will_pick("week.lp")
        vim.cmd("Rulesift profile")
        sees(figures, "6: 2,280")
    """
    neovim.run(PLAN, WITH_CLINGO + steps)


def test_the_data_is_remembered_for_the_whole_program(neovim):
    steps = """
        open("main.lp")
        will_pick("day.lp")
        vim.cmd("Rulesift data")
        sees(said, "picked day.lp")
        open("plan.lp")
        vim.cmd("Rulesift profile")
        sees(figures, "6: 72")
    """
    neovim.run(PLAN | {"main.lp": '#include "plan.lp".\n'}, WITH_CLINGO + steps)


def test_measuring_previews_the_steps_with_their_gains(neovim):
    steps = """
        vim.lsp.config("rulesift", { settings = { rulesift = { engines = { timeout = 2 } } } })
        open("gains.lp")
        vim.cmd("Rulesift measure")
        sees(text, "# filters: Push filters into 1 rule (the run does not finish without it)")
        sees(text, "gains.lp:7: count: Count instead of comparing pairs")
        sees(said, "The run took more than the limit, and now takes")
        -- Whether this step is kept depends on the machine's noise.
        local is_kept = text():find("# gains.lp:7: count") ~= nil
        press("<CR>")
        sees(text, "n(X+1) :- n(X), X+1 < 3.")
        sees(said, "applied")
        assert(is_kept == (text():find("#count") ~= nil), text())
        vim.cmd.wall()
    """
    neovim.run({"gains.lp": GAINS}, WITH_CLINGO + steps)
    assert "X+1 < 3" in neovim.read("gains.lp")


@on_one_version
def test_an_edit_while_measuring_leaves_only_the_report(neovim):
    steps = """
        vim.lsp.config("rulesift", { settings = { rulesift = { engines = { timeout = 2, budget = 0 } } } })
        open("gains.lp")
        vim.api.nvim_create_autocmd("LspProgress", { callback = function(event)
          if (event.data.params.value.message or ""):find("Trial") then
            vim.api.nvim_buf_set_lines(0, 0, 0, true, { "% a new line" })
            return true
          end
        end })
        vim.cmd("Rulesift measure")
        sees(said, "the program changed while it was measured")
        sees(report, "since the budget ran out")
        assert(vim.fn.bufexists("rulesift://preview") == 0)
    """
    neovim.run({"gains.lp": GAINS}, WITH_CLINGO + steps)


@on_one_version
def test_a_stopped_profile_marks_the_growing_rule(neovim):
    steps = """
        vim.lsp.config("rulesift", { settings = { rulesift = { engines = { timeout = 5 } } } })
        open("count.lp")
        vim.cmd("Rulesift profile")
        sees(figures, "growing")
        assert(figures():find("2: [^|]*growing"), figures())
        local namespace = vim.api.nvim_create_namespace("rulesift.profile")
        local marks = vim.api.nvim_buf_get_extmarks(0, namespace, { 1, 0 }, { 1, -1 }, { details = true })
        assert(marks[1][4].number_hl_group == "RulesiftGrowing", vim.inspect(marks))
    """
    neovim.run({"count.lp": "n(0).\nn(X+1) :- n(X).\n"}, WITH_CLINGO + steps)


@pytest.mark.parametrize("command", ["why", "run"])
def test_a_conflict_is_marked_until_the_next_edit(neovim, command):
    steps = f"""
        open("clash.lp")
        vim.cmd("Rulesift {command}")
        sees(diagnostics, "2:why 4:why")
        press("Go% a new line<Esc>")
        sees(function() return tostring(diagnostics():find("why")) end, "nil")
    """
    neovim.run({"clash.lp": "{ a; b }.\n:- not a.\n:- b.\n:- a.\n"}, WITH_CLINGO + steps)


def test_verify_can_be_cancelled(neovim):
    steps = """
        open("reach.lp")
        local progress = ""
        vim.api.nvim_create_autocmd("LspProgress", { callback = function(event)
          local value = event.data.params.value
          -- The search for data comes first, and has its own progress.
          if progress ~= "" or value.title == "Verifying the rewrite" then
            progress = progress .. value.kind
          end
        end })
        vim.cmd("Rulesift verify")
        sees(function() return progress end, "begin")
        vim.cmd("Rulesift cancel")
        sees(function() return progress end, "end")
        assert(said() == "rulesift: cancelled." and report() == "", said())
    """
    neovim.run({"reach.lp": f"e(a,a).\n{REACH}"}, WITH_CLINGO + steps)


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
