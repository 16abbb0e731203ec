-- A program in a buffer without a name.
--
-- Neovim gives all such buffers the URI `file://`, and takes whatever a server says of it for the file `/`. So the
-- buffer gets a name that is no file's, and still behaves as an unnamed one when it is written.

local M = {}

local PREFIX = "untitled://"

--- Renaming leaves an empty buffer under the old name.
---@param name string
local function wipe(name)
  if vim.fn.bufexists(name) == 1 then
    vim.api.nvim_buf_delete(vim.fn.bufadd(name), { force = true })
  end
end

---@param buffer integer
---@return boolean
function M.is_untitled(buffer)
  return vim.startswith(vim.api.nvim_buf_get_name(buffer), PREFIX)
end

---@param buffer integer
function M.name(buffer)
  local name = ("%sprogram-%d"):format(PREFIX, buffer)
  vim.api.nvim_buf_set_name(buffer, name)
  local group = vim.api.nvim_create_augroup("rulesift.untitled." .. buffer, {})
  local function on(event, callback)
    vim.api.nvim_create_autocmd(event, { group = group, buffer = buffer, nested = true, callback = callback })
  end

  on("BufWriteCmd", function(event)
    local is_written, failure = false, "E32: No file name"
    if event.match ~= name then
      -- `:write FILE` gives an unnamed buffer that name. Neovim has already refused to overwrite a file without `!`.
      is_written, failure = pcall(vim.cmd.saveas, { event.match, bang = true, magic = { file = false } })
    end
    if not is_written then
      vim.api.nvim_echo({ { failure } }, true, { err = true })
    end
  end)
  on("BufFilePre", function()
    for _, client in ipairs(vim.lsp.get_clients({ bufnr = buffer })) do
      vim.lsp.buf_detach_client(buffer, client.id)
    end
  end)
  on("BufFilePost", function()
    vim.api.nvim_del_augroup_by_id(group)
    vim.schedule(function()
      wipe(name)
      if vim.api.nvim_buf_is_loaded(buffer) then
        vim.api.nvim_exec_autocmds("FileType", { group = "nvim.lsp.enable", buffer = buffer })
      end
    end)
  end)
end

return M
