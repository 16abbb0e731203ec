-- The causes of a missing answer, as diagnostics that last until the next edit or run.

local M = {}

local namespace = vim.api.nvim_create_namespace("rulesift.why")
local group = vim.api.nvim_create_augroup("rulesift.marks", {})

function M.clear()
  vim.api.nvim_clear_autocmds({ group = group })
  vim.diagnostic.reset(namespace)
end

---@param marks { uri: string, range: lsp.Range, message: string }[]
---@param locate fun(location: lsp.Location): integer?, Range4?
function M.show(marks, locate)
  local by_buffer = {}
  for _, mark in ipairs(marks) do
    local buffer, range = locate(mark)
    if not buffer or not range then
      return
    end
    by_buffer[buffer] = by_buffer[buffer] or {}
    table.insert(by_buffer[buffer], {
      lnum = range[1],
      col = range[2],
      end_lnum = range[3],
      end_col = range[4],
      message = mark.message,
      severity = vim.diagnostic.severity.WARN,
      source = "rulesift",
      code = "why",
    })
  end
  for buffer, diagnostics in pairs(by_buffer) do
    vim.diagnostic.set(namespace, buffer, diagnostics)
  end
  -- The server hears of each edit to any file that may belong to the program.
  vim.api.nvim_create_autocmd("LspNotify", {
    group = group,
    callback = function(event)
      local client = vim.lsp.get_client_by_id(event.data.client_id)
      if client and client.name == "rulesift" and event.data.method == "textDocument/didChange" then
        M.clear()
      end
    end,
  })
end

return M
