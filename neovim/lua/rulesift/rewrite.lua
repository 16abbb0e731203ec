-- :Rulesift push, preview and optimize, and the preview of what was measured.

local server = require("rulesift.server")
local window = require("rulesift.window")

---@alias rulesift.Step { law: string, title: string, uri: string?, line: integer? }

---@class rulesift.Rewrite
---@field edit lsp.WorkspaceEdit
---@field files { uri: string, before: string, after: string }[]
---@field rules integer How many rules gain a filter.
---@field steps rulesift.Step[] What optimizing did.

--- Which rewrite of which program is meant.
---@class rulesift.Goal
---@field buffer integer
---@field optimize boolean? Apply the laws that pay, besides pushing filters.
---@field without rulesift.Step[]? The steps that measuring left out.

local M = {}

--- There is one preview at a time.
---@type { buffer: integer, goal: rulesift.Goal, rewrite: rulesift.Rewrite }?
local last_preview

---@param goal rulesift.Goal
---@param use fun(rewrite: rulesift.Rewrite, client: vim.lsp.Client)
local function ask(goal, use)
  local client = server.client(goal.buffer)
  if not client then
    return
  end
  local document = vim.lsp.util.make_text_document_params(goal.buffer)
  local parameters = { textDocument = document, optimize = goal.optimize, without = goal.without }
  client:request("rulesift/rewrite", parameters, function(failure, rewrite)
    if failure then
      return server.say(failure.message, vim.log.levels.ERROR)
    end
    use(rewrite, client)
  end, goal.buffer)
end

--- Uses the rewrite, or says that there is none.
---@param goal rulesift.Goal
---@param use fun(goal: rulesift.Goal, rewrite: rulesift.Rewrite, client: vim.lsp.Client)
local function request(goal, use)
  ask(goal, function(rewrite, client)
    if #rewrite.files > 0 then
      use(goal, rewrite, client)
    elseif goal.optimize then
      server.say("nothing to optimize: no law or filter would pay.")
    else
      server.say("nothing to push: no rule would gain a filter.")
    end
  end)
end

--- The server may spell a file's URI differently once that file is open.
---@param one { files: table[] }
---@param other { files: table[] }
---@return boolean
local function has_same_files(one, other)
  local function comparable(file)
    return { vim.uri_to_fname(file.uri), file.before, file.after }
  end
  return vim.deep_equal(vim.tbl_map(comparable, one.files), vim.tbl_map(comparable, other.files))
end

---@param count integer
---@param noun string
---@return string
local function counted(count, noun)
  return ("%d %s%s"):format(count, noun, count == 1 and "" or "s")
end

---@param uri string
---@return string
local function name_of(uri)
  return vim.fn.fnamemodify(vim.uri_to_fname(uri), ":~:.")
end

--- A buffer hides a byte order mark and the kind of line end.
---@param text string
---@return string
local function plain(text)
  return (text:gsub("^\239\187\191", ""):gsub("\r\n", "\n"):gsub("[\r\n]$", "")) .. "\n"
end

--- Edits every file or none. The buffer of each must hold the text that the server rewrote.
---@param goal rulesift.Goal
---@param rewrite rulesift.Rewrite
---@param client vim.lsp.Client
local function apply(goal, rewrite, client)
  for _, file in ipairs(rewrite.files) do
    local buffer = vim.uri_to_bufnr(file.uri)
    vim.fn.bufload(buffer)
    local text = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), "\n") .. "\n"
    if plain(text) ~= plain(file.before) or not vim.bo[buffer].modifiable then
      local message = "nothing was rewritten: %s has changed, or cannot be modified."
      return server.say(message:format(name_of(file.uri)), vim.log.levels.ERROR)
    end
  end
  vim.lsp.util.apply_workspace_edit(rewrite.edit, client.offset_encoding)
  local files = #rewrite.files > 1 and (" of %d files; :wall saves them"):format(#rewrite.files) or ""
  if goal.optimize then
    server.say(("applied %s to the program%s."):format(counted(#rewrite.steps, "step"), files))
  else
    server.say(("pushed filters into %s%s."):format(counted(rewrite.rules, "rule"), files))
  end
end

--- A comment line for each step, to stand above the diff.
---@param rewrite rulesift.Rewrite
---@return string
local function steps_of(rewrite)
  local lines = vim.tbl_map(function(step)
    local has_place = type(step.uri) == "string" and type(step.line) == "number"
    local place = has_place and ("%s:%d: "):format(name_of(step.uri), step.line + 1) or ""
    return ("# %s%s: %s\n"):format(place, step.law, step.title)
  end, rewrite.steps)
  return table.concat(lines)
end

---@param rewrite rulesift.Rewrite
---@return string
local function diff_of(rewrite)
  local diffs = vim.tbl_map(function(file)
    local hunks = (vim.text.diff or vim.diff)(plain(file.before), plain(file.after), { ctxlen = 3 })
    return ("--- %s\n+++ %s\n%s"):format(name_of(file.uri), name_of(file.uri), hunks)
  end, rewrite.files)
  return table.concat(diffs)
end

---@param goal rulesift.Goal
---@param rewrite rulesift.Rewrite
---@param heading string What stands above the diff.
local function show_under(goal, rewrite, heading)
  local preview = window.show("preview", heading .. diff_of(rewrite))
  last_preview = { buffer = preview, goal = goal, rewrite = rewrite }
  vim.bo[preview].filetype = "diff"
  local title = goal.optimize and "Optimized in " .. counted(#rewrite.steps, "step")
    or "Filters for " .. counted(rewrite.rules, "rule")
  vim.wo[0][0].winbar = title .. ".  <CR> applies, :Rulesift verify checks, q closes."
  vim.keymap.set("n", "<CR>", function()
    M.confirm("rewritten", function(_, fresh, client)
      if vim.api.nvim_buf_is_valid(preview) then
        vim.api.nvim_buf_delete(preview, {})
        apply(goal, fresh, client)
      end
    end)
  end, { buffer = preview, desc = "Apply the rewrite" })
end

---@param goal rulesift.Goal
---@param rewrite rulesift.Rewrite
local function show(goal, rewrite)
  show_under(goal, rewrite, steps_of(rewrite))
end

---@param buffer integer
function M.push(buffer)
  request({ buffer = buffer }, apply)
end

---@param buffer integer
function M.preview(buffer)
  request({ buffer = buffer }, show)
end

---@param buffer integer
function M.optimize(buffer)
  request({ buffer = buffer, optimize = true }, show)
end

--- Previews the steps that gain time, under the report. If the program has changed, there is only the report.
---@param buffer integer
---@param measured { summary: string, report: string, files: table[], without: rulesift.Step[] }
---@param report fun(measured: table)
function M.show_measured(buffer, measured, report)
  local goal = { buffer = buffer, optimize = true, without = measured.without }
  ask(goal, function(rewrite)
    if not has_same_files(rewrite, measured) then
      report(measured)
      return server.say("nothing is previewed: the program changed while it was measured.", vim.log.levels.WARN)
    end
    local was_in = vim.api.nvim_get_current_win()
    local is_busy = vim.api.nvim_get_current_buf() ~= buffer or vim.fn.mode() ~= "n"
    show_under(goal, rewrite, (measured.report .. "\n"):gsub("[^\n]+", "# %0"))
    -- Measuring takes a while, and the user may have turned to something else.
    if is_busy and vim.api.nvim_win_is_valid(was_in) then
      vim.api.nvim_set_current_win(was_in)
    end
    server.say(measured.summary)
  end)
end

---@param buffer integer
---@return boolean
function M.is_preview(buffer)
  return last_preview ~= nil and last_preview.buffer == buffer
end

--- Uses the previewed rewrite with fresh edits. If the program has changed since, says what was not `done`.
---@param done string
---@param use fun(goal: rulesift.Goal, rewrite: rulesift.Rewrite, client: vim.lsp.Client)
function M.confirm(done, use)
  local shown = assert(last_preview)
  -- Asking again also notices a change in a file that the rewrite reads and does not edit.
  ask(shown.goal, function(fresh, client)
    if not has_same_files(fresh, shown.rewrite) then
      local message = "nothing was %s: the program has changed since this preview."
      return server.say(message:format(done), vim.log.levels.WARN)
    end
    use(shown.goal, fresh, client)
  end)
end

return M
