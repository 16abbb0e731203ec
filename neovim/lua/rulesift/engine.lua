-- :Rulesift verify, run and cancel. The server runs the engine.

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
  return stopped ~= nil and stopped.id ~= nil and stopped.client:cancel_request(stopped.id)
end

---@param command string
---@param buffer integer
---@param optimize boolean?
local function execute(command, buffer, optimize)
  local client = server.client(buffer)
  if not client then
    return
  end
  stop()
  local run = { client = client, token = "rulesift/" .. vim.uv.hrtime() }
  local program = { uri = vim.uri_from_bufnr(buffer), optimize = optimize }
  local parameters = { command = command, arguments = { program }, workDoneToken = run.token }
  running = run
  run.id = select(2, client:request("workspace/executeCommand", parameters, function(failure, outcome)
    if running ~= run then
      return
    end
    running = nil
    if failure then
      return server.say(failure.message, vim.log.levels.ERROR)
    end
    -- The user may have gone on typing.
    local typing_in = vim.api.nvim_get_current_win()
    window.show("report", outcome.report)
    if vim.api.nvim_win_is_valid(typing_in) then
      vim.api.nvim_set_current_win(typing_in)
    end
    server.say(outcome.summary, LEVELS[outcome.verdict])
  end, buffer))
end

--- In a preview, verifies the rewrite that it shows.
---@param buffer integer
function M.verify(buffer)
  if not rewrite.is_preview(buffer) then
    return execute("rulesift.verify", buffer)
  end
  rewrite.confirm("verified", function(goal)
    execute("rulesift.verify", goal.buffer, goal.optimize)
  end)
end

---@param buffer integer
function M.run(buffer)
  execute("rulesift.run", buffer)
end

function M.cancel()
  server.say(stop() and "cancelled." or "no engine is running.")
end

return M
