-- Which of several instances or folders of facts a program runs with, and :Rulesift data.

local server = require("rulesift.server")

---@alias rulesift.Candidate { path: string, label: string }

local M = {}

--- The chosen path for each program, by the path of its first file, until Neovim ends.
---@type table<string, string>
local chosen = {}

---@param client vim.lsp.Client
---@param buffer integer
---@param use fun(candidates: rulesift.Candidate[]?, program: string?) Gets nil after a failure.
local function with_candidates(client, buffer, use)
  local parameters = { command = "rulesift.data", arguments = { { uri = vim.uri_from_bufnr(buffer) } } }
  client:request("workspace/executeCommand", parameters, function(failure, result)
    if failure then
      server.say(failure.message, vim.log.levels.ERROR)
      return use(nil)
    end
    use(result.candidates, vim.uri_to_fname(result.program))
  end, buffer)
end

---@param candidates rulesift.Candidate[]
---@param program string
---@param use fun(paths: string[]?)
local function ask(candidates, program, use)
  vim.ui.select(candidates, {
    prompt = ("Data for %s:"):format(vim.fs.basename(program)),
    format_item = function(candidate)
      return candidate.label .. (candidate.path == chosen[program] and " (in use)" or "")
    end,
  }, function(candidate)
    chosen[program] = candidate and candidate.path or chosen[program]
    use(candidate and { candidate.path })
  end)
end

--- Gives `use` the paths to run with: none if the server needs no choice, and nil if nothing is to run.
---@param client vim.lsp.Client
---@param buffer integer
---@param is_wanted fun(): boolean False once the run is cancelled.
---@param use fun(paths: string[]?)
function M.resolve(client, buffer, is_wanted, use)
  with_candidates(client, buffer, function(candidates, program)
    if not candidates or not is_wanted() then
      return use(nil)
    elseif #candidates == 0 then
      return use({})
    end
    for _, candidate in ipairs(candidates) do
      if candidate.path == chosen[program] then
        return use({ candidate.path })
      end
    end
    ask(candidates, program, use)
  end)
end

--- Asks again.
---@param buffer integer
function M.data(buffer)
  local client = server.client(buffer)
  if not client then
    return
  end
  with_candidates(client, buffer, function(candidates, program)
    if candidates and #candidates == 0 then
      server.say("nothing to choose: the data is configured, or at most one place supplies the program's inputs.")
    elseif candidates then
      ask(candidates, program, function() end)
    end
  end)
end

return M
