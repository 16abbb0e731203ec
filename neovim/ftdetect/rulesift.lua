--- Neovim takes `.asp` for Active Server Pages, which stay what they are.
---@param path string
---@param buffer integer
---@return string
local function answer_sets_or_server_pages(path, buffer)
  for _, line in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, 50, false)) do
    if line:find("^%s*<[%%!%a]") then
      return require("vim.filetype.detect").asp(path, buffer)
    end
  end
  return "clingo"
end

vim.filetype.add({
  extension = {
    lp = "clingo",
    lp4 = "clingo",
    ilp = "clingo",
    clingo = "clingo",
    dlv = "clingo",
    asp = answer_sets_or_server_pages,
    dl = "souffle",
    rls = "nemo",
  },
})
