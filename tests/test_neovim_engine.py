"""The commands that run an engine, in real Neovim."""

import pytest

from support.neovim import WITH_CLINGO, on_one_version
from support.product import ROOT
from support.reach import REACH

PLAN = {"plan.lp": (ROOT / "vscode-extension/test/plan.lp").read_text()} | {
    f"{name}.lp": f"talk(1..6). slot(1..{slots}).\n"
    for name, slots in [("day", 4), ("week", 20), ("a month", 40)]
}
GAINS = (ROOT / "vscode-extension/test/gains.lp").read_text()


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
