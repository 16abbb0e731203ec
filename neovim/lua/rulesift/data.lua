-- Which of several instances or folders of facts a program runs with, and :Rulesift data.

local server = require("rulesift.server")

---@alias rulesift.Candidate { path: string, label: string }

local M = {}

--- The chosen path for each program's URI, until Neovim ends.
---@type table<string, string>
local chosen = {}

---@param client vim.lsp.Client
---@param buffer integer
---@param use fun(candidates: rulesift.Candidate[]?, uri: string) Gets nil after a failure.
local function with_candidates(client, buffer, use)
  local uri = vim.uri_from_bufnr(buffer)
  local parameters = { command = "rulesift.data", arguments = { { uri = uri } } }
  client:request("workspace/executeCommand", parameters, function(failure, result)
    if failure then
      server.say(failure.message, vim.log.levels.ERROR)
    end
    use(not failure and result.candidates or nil, uri)
  end, buffer)
end

---@param candidates rulesift.Candidate[]
---@param uri string
---@param use fun(paths: string[]?)
local function ask(candidates, uri, use)
  vim.ui.select(candidates, {
    prompt = ("Data for %s:"):format(vim.fs.basename(vim.uri_to_fname(uri))),
    format_item = function(candidate)
      return candidate.label .. (candidate.path == chosen[uri] and " (in use)" or "")
    end,
  }, function(candidate)
    chosen[uri] = candidate and candidate.path or chosen[uri]
    use(candidate and { candidate.path })
  end)
end

--- Gives `use` the paths to run with: none if the server needs no choice, and nil if nothing is to run.
---@param client vim.lsp.Client
---@param buffer integer
---@param is_wanted fun(): boolean False once the run is cancelled.
---@param use fun(paths: string[]?)
function M.resolve(client, buffer, is_wanted, use)
  with_candidates(client, buffer, function(candidates, uri)
    if not candidates or not is_wanted() then
      return use(nil)
    elseif #candidates == 0 then
      return use({})
    end
    for _, candidate in ipairs(candidates) do
      if candidate.path == chosen[uri] then
        return use({ candidate.path })
      end
    end
    ask(candidates, uri, use)
  end)
end

--- Asks again.
---@param buffer integer
function M.data(buffer)
  local client = server.client(buffer)
  if not client then
    return
  end
  with_candidates(client, buffer, function(candidates, uri)
    if candidates and #candidates == 0 then
      server.say("nothing to choose: the data is configured, or at most one place supplies the program's inputs.")
    elseif candidates then
      ask(candidates, uri, function() end)
    end
  end)
end

return M
