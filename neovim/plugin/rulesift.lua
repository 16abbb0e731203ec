if vim.g.loaded_rulesift then
  return
end
vim.g.loaded_rulesift = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("rulesift needs Neovim 0.11 or later.", vim.log.levels.ERROR)
  return
end

local server = require("rulesift.server")

--- The module that has each subcommand, as a function of the buffer.
local modules = {
  push = "rulesift.rewrite",
  preview = "rulesift.rewrite",
  optimize = "rulesift.rewrite",
  verify = "rulesift.engine",
  run = "rulesift.engine",
  cancel = "rulesift.engine",
  restart = "rulesift.server",
}
local names = vim.fn.sort(vim.tbl_keys(modules))

vim.api.nvim_create_user_command("Rulesift", function(command)
  local name = vim.trim(command.args)
  if not modules[name] then
    return server.say("the commands are " .. table.concat(names, ", "), vim.log.levels.ERROR)
  end
  require(modules[name])[name](vim.api.nvim_get_current_buf())
end, {
  nargs = "?",
  desc = "Push filters, optimize, verify or run the program",
  complete = function(typed)
    return vim.tbl_filter(function(name)
      return vim.startswith(name, typed)
    end, names)
  end,
})

local group = vim.api.nvim_create_augroup("rulesift", {})
vim.api.nvim_create_autocmd("LspAttach", {
  group = group,
  callback = function(event)
    if vim.lsp.get_client_by_id(event.data.client_id).name == "rulesift" then
      server.decorate(event.buf)
    end
  end,
})

if vim.g.rulesift_autostart ~= false and vim.g.rulesift_autostart ~= 0 then
  vim.api.nvim_create_autocmd("FileType", {
    group = group,
    pattern = server.filetypes,
    callback = function()
      local problem = server.problem()
      if problem then
        vim.notify_once("rulesift: " .. problem, vim.log.levels.WARN)
      end
    end,
  })
  vim.lsp.enable("rulesift")
end
