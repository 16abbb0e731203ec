-- :Rulesift verify, run, profile, why, measure, clear and cancel. The server runs the engine.

local data = require("rulesift.data")
local figures = require("rulesift.figures")
local marks = require("rulesift.marks")
local places = require("rulesift.places")
local rewrite = require("rulesift.rewrite")
local server = require("rulesift.server")
local window = require("rulesift.window")

local M = {}

local LEVELS = { agree = vim.log.levels.INFO, differ = vim.log.levels.ERROR, inconclusive = vim.log.levels.WARN }

---@type { client: vim.lsp.Client, token: string, id: integer? }?
local running

vim.api.nvim_create_autocmd("LspProgress", {
  group = vim.api.nvim_create_augroup("rulesift.engine", {}),
  callback = function(event)
    local progress = event.data.params
    if running and progress.token == running.token and progress.value.message then
      vim.api.nvim_echo({ { "rulesift: " .. progress.value.message } }, false, {})
    end
  end,
})

---@return boolean whether a run was under way
local function stop()
  local stopped = running
  running = nil
  return stopped ~= nil and (stopped.id == nil or stopped.client:cancel_request(stopped.id))
end

---@param outcome { summary: string, report: string, verdict: string?, complete: boolean? }
local function report(outcome)
  -- The user may have gone on typing.
  local typing_in = vim.api.nvim_get_current_win()
  window.show("report", outcome.report)
  if vim.api.nvim_win_is_valid(typing_in) then
    vim.api.nvim_set_current_win(typing_in)
  end
  server.say(outcome.summary, outcome.complete == false and vim.log.levels.WARN or LEVELS[outcome.verdict])
end

---@param command string
---@param goal rulesift.Goal
---@param files string[] Absolute paths, which take the place of the program's own data.
local function execute(command, goal, files)
  local client = server.client(goal.buffer)
  if not client then
    return
  end
  stop()
  local run = { client = client, token = "rulesift/" .. vim.uv.hrtime() }
  running = run
  local function is_wanted()
    return running == run
  end

  local function start(paths)
    if not is_wanted() then
      return
    elseif not paths or not vim.api.nvim_buf_is_loaded(goal.buffer) then
      running = nil
      return
    end
    marks.clear()
    local locate = places.locator(client.offset_encoding)
    local program = { uri = vim.uri_from_bufnr(goal.buffer), optimize = goal.optimize, without = goal.without, data = paths }
    local parameters = { command = command, arguments = { program }, workDoneToken = run.token }
    run.id = select(2, client:request("workspace/executeCommand", parameters, function(failure, outcome)
      if not is_wanted() then
        return
      end
      running = nil
      if failure then
        return server.say(failure.message, vim.log.levels.ERROR)
      elseif command == "rulesift.profile" then
        figures.show(outcome, locate)
      elseif command == "rulesift.measure" and #outcome.files > 0 then
        return rewrite.show_measured(goal.buffer, outcome, report)
      elseif outcome.marks then
        marks.show(outcome.marks, locate)
      end
      report(outcome)
    end, goal.buffer))
  end

  if #files > 0 then
    return start(files)
  end
  data.resolve(client, goal.buffer, is_wanted, start)
end

--- In a preview, verifies the rewrite that it shows.
---@param buffer integer
---@param files string[]?
function M.verify(buffer, files)
  if not rewrite.is_preview(buffer) then
    return execute("rulesift.verify", { buffer = buffer }, files or {})
  end
  rewrite.confirm("verified", function(goal)
    execute("rulesift.verify", goal, files or {})
  end)
end

---@param buffer integer
---@param files string[]?
function M.run(buffer, files)
  execute("rulesift.run", { buffer = buffer }, files or {})
end

---@param buffer integer
---@param files string[]?
function M.profile(buffer, files)
  execute("rulesift.profile", { buffer = buffer }, files or {})
end

---@param buffer integer
---@param files string[]?
function M.why(buffer, files)
  execute("rulesift.why", { buffer = buffer }, files or {})
end

---@param buffer integer
---@param files string[]?
function M.measure(buffer, files)
  execute("rulesift.measure", { buffer = buffer }, files or {})
end

function M.clear()
  figures.clear()
  marks.clear()
end

function M.cancel()
  server.say(stop() and "cancelled." or "no engine is running.")
end

return M
