local server = require("rulesift.server")
local untitled = require("rulesift.untitled")

---@type vim.lsp.Config
return {
  cmd = { server.binary(), "lsp" },
  filetypes = vim.list_extend({ "toml" }, server.filetypes),
  root_dir = function(buffer, start_in)
    local name = vim.fs.basename(vim.api.nvim_buf_get_name(buffer))
    if vim.bo[buffer].filetype == "toml" and name ~= "rulesift.toml" then
      return
    elseif name == "" then
      untitled.name(buffer)
    end
    if untitled.is_untitled(buffer) then
      return start_in(nil)
    end
    start_in(vim.fs.root(buffer, "rulesift.toml") or vim.fs.root(buffer, ".git"))
  end,
  init_options = { previewCommand = true },
  commands = {
    ["rulesift.preview"] = function(_, context)
      require("rulesift.rewrite").preview(context.bufnr)
    end,
  },
  on_exit = function(status, signal)
    -- Neovim itself ends a server with SIGTERM.
    if status ~= 0 or (signal ~= 0 and signal ~= 15) then
      vim.schedule(function()
        local message = "the server crashed. :checkhealth rulesift names its log; :Rulesift restart starts it."
        server.say(message, vim.log.levels.ERROR)
      end)
    end
  end,
}
