if vim.g.loaded_rulesift then
  return
end
vim.g.loaded_rulesift = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("rulesift needs Neovim 0.11 or later.", vim.log.levels.ERROR)
  return
end

local server = require("rulesift.server")

--- The module that has each subcommand, as a function of the buffer and the files.
local modules = {
  push = "rulesift.rewrite",
  preview = "rulesift.rewrite",
  optimize = "rulesift.rewrite",
  measure = "rulesift.engine",
  verify = "rulesift.engine",
  run = "rulesift.engine",
  profile = "rulesift.engine",
  why = "rulesift.engine",
  data = "rulesift.data",
  clear = "rulesift.engine",
  cancel = "rulesift.engine",
  restart = "rulesift.server",
}
local takes_files = { measure = true, verify = true, run = true, profile = true, why = true }
local names = vim.fn.sort(vim.tbl_keys(modules))

vim.api.nvim_create_user_command("Rulesift", function(command)
  local name = command.fargs[1]
  if not modules[name] then
    return server.say("the commands are " .. table.concat(names, ", "), vim.log.levels.ERROR)
  elseif #command.fargs > 1 and not takes_files[name] then
    return server.say(name .. " takes no files.", vim.log.levels.ERROR)
  end
  local files = {}
  for _, word in ipairs(vim.list_slice(command.fargs, 2)) do
    local found = vim.uv.fs_stat(word) and { word } or vim.fn.glob(word, true, true)
    if #found == 0 then
      return server.say(("there is no file `%s`."):format(word), vim.log.levels.ERROR)
    end
    vim.list_extend(files, vim.tbl_map(vim.fs.abspath, found))
  end
  require(modules[name])[name](vim.api.nvim_get_current_buf(), files)
end, {
  nargs = "*",
  desc = "Push filters, optimize, verify, run or profile the program",
  complete = function(typed, line, cursor)
    local subcommand = line:sub(1, cursor):match("R%a*%s+(%S+)%s")
    if subcommand then
      local files = takes_files[subcommand] and vim.fn.getcompletion(typed, "file") or {}
      return vim.tbl_map(function(file)
        return vim.fn.escape(file, " ")
      end, files)
    end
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
