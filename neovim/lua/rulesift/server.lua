-- Finds the server, and sends it requests.

local M = {}

M.filetypes = { "clingo", "asp", "gringo", "dlv", "souffle", "nemo" }

---@param message string
---@param level? integer
function M.say(message, level)
  vim.notify("rulesift: " .. message, level)
end

--- The binary on PATH, else the release build of the checkout that holds this plugin.
---@return string
function M.binary()
  local checkout = vim.fn.fnamemodify(vim.fn.resolve(debug.getinfo(1, "S").source:sub(2)), ":p:h:h:h:h")
  local built = vim.fs.joinpath(checkout, "target/release/rulesift")
  return vim.fn.executable("rulesift") == 0 and vim.fn.executable(built) == 1 and built or "rulesift"
end

--- Why the server cannot start, and what to do.
---@return string?
function M.problem()
  local command = vim.lsp.config.rulesift.cmd
  if type(command) == "table" and vim.fn.executable(command[1]) == 0 then
    return ("cannot run `%s`. Install it with `cargo install --path server`, or see :help rulesift-server."):format(
      command[1]
    )
  end
end

--- The buffer's client. Without one, the user is told why.
---@param buffer integer
---@return vim.lsp.Client?
function M.client(buffer)
  local client = vim.lsp.get_clients({ name = "rulesift", bufnr = buffer })[1]
  if not client then
    M.say(M.problem() or "the server is not attached to this buffer.", vim.log.levels.ERROR)
  end
  return client
end

--- Shows the hints and the code lens.
---@param buffer integer
function M.decorate(buffer)
  vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  if vim.lsp.codelens.enable then
    return vim.lsp.codelens.enable(true, { bufnr = buffer })
  end
  -- Neovim 0.11 does not renew lenses by itself.
  local function refresh_lenses()
    if #vim.lsp.get_clients({ bufnr = buffer, method = "textDocument/codeLens" }) > 0 then
      vim.lsp.codelens.refresh({ bufnr = buffer })
    end
  end
  vim.api.nvim_create_autocmd({ "BufEnter", "TextChanged", "InsertLeave", "DiagnosticChanged" }, {
    group = vim.api.nvim_create_augroup("rulesift.lenses." .. buffer, {}),
    buffer = buffer,
    callback = refresh_lenses,
  })
  refresh_lenses()
end

function M.restart()
  for _, client in ipairs(vim.lsp.get_clients({ name = "rulesift" })) do
    client:stop(true)
  end
  vim.wait(2000, function()
    return #vim.lsp.get_clients({ name = "rulesift" }) == 0
  end)
  local problem = M.problem()
  if problem then
    return M.say(problem, vim.log.levels.ERROR)
  end
  -- This attaches every open buffer again.
  vim.lsp.enable("rulesift")
  vim.cmd.doautoall("nvim.lsp.enable FileType")
end

return M
