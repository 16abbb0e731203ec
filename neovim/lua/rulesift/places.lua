-- Places in an engine's result, as places in buffers.

local M = {}

--- Notes the state of the buffers as an engine starts, since the user may go on typing while it runs.
--- The function returned gives a location's buffer and range, or nothing if that buffer has changed.
---@param encoding string
---@return fun(location: lsp.Location): integer?, Range4?
function M.locator(encoding)
  local ticks = {}
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    ticks[buffer] = vim.api.nvim_buf_is_loaded(buffer) and vim.b[buffer].changedtick or nil
  end
  return function(location)
    local buffer = vim.uri_to_bufnr(location.uri)
    -- A swap file's warning does not keep the buffer from loading.
    pcall(vim.fn.bufload, buffer)
    local has_changed = ticks[buffer] and ticks[buffer] ~= vim.b[buffer].changedtick
      or not ticks[buffer] and vim.bo[buffer].modified
    local from, to = location.range.start, location.range["end"]
    if has_changed or to.line >= vim.api.nvim_buf_line_count(buffer) then
      return
    end
    local function column(position)
      local line = vim.api.nvim_buf_get_lines(buffer, position.line, position.line + 1, true)[1]
      return vim.str_byteindex(line, encoding, position.character, false)
    end
    return buffer, { from.line, column(from), to.line, column(to) }
  end
end

return M
