-- What a user does and sees in Neovim. `neovim.py` appends its steps to this file.

local messages = {}
vim.notify = function(message)
  table.insert(messages, message)
end

--- `neovim.py` fails on this word. Neovim itself warns only of what it will soon remove.
vim.deprecate = function(name)
  io.stderr:write(("deprecated: %s\n"):format(name))
end

--- Waits until the text that `look` returns contains `expected`.
local function sees(look, expected)
  local found = vim.wait(30000, function()
    return look():find(expected, 1, true) ~= nil
  end, 10)
  assert(found, ("expected %q in:\n%s\nmessages: %s"):format(expected, look(), vim.inspect(messages)))
end

--- Neovim 0.12 dies of SIGPIPE if it still writes to a server that has ended while it quits itself.
local function finish()
  for _, client in ipairs(vim.lsp.get_clients()) do
    client:stop()
  end
  assert(vim.wait(30000, function()
    return #vim.lsp.get_clients() == 0
  end, 10), "the server did not end")
end

local function said()
  return table.concat(messages, "\n")
end

local function text_of(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), "\n")
end

local function text()
  return text_of(0)
end

local function report()
  return vim.fn.bufexists("rulesift://report") == 1 and text_of(vim.fn.bufadd("rulesift://report")) or ""
end

local function hints()
  return vim.inspect(vim.tbl_map(function(hint)
    return hint.inlay_hint.label
  end, vim.lsp.inlay_hint.get({ bufnr = 0 })))
end

local function diagnostics()
  local all = vim.tbl_map(function(diagnostic)
    return ("%d:%s"):format(diagnostic.lnum + 1, diagnostic.code)
  end, vim.diagnostic.get(0))
  return "[" .. table.concat(all, " ") .. "]"
end

--- The figures of the profile, each after the number of its line.
local function figures()
  local namespace = vim.api.nvim_create_namespace("rulesift.profile")
  local all = vim.tbl_map(function(mark)
    return ("%d:%s"):format(mark[2] + 1, mark[4].virt_text[1][1])
  end, vim.api.nvim_buf_get_extmarks(0, namespace, 0, -1, { details = true }))
  return "[" .. table.concat(all, " | ") .. "]"
end

--- Picks the item with this label from the next list, and fails on any further list.
local function will_pick(label)
  vim.ui.select = function(items, options, choose)
    vim.ui.select = error
    table.insert(messages, "picked " .. label)
    choose(vim.iter(items):find(function(item)
      return options.format_item(item) == label
    end))
  end
end

local function all_lenses()
  if vim.fn.has("nvim-0.12") == 0 then
    return vim.lsp.codelens.get(0)
  end
  return vim.tbl_map(function(found)
    return found.lens
  end, vim.lsp.codelens.get({ bufnr = 0 }))
end

local function lenses()
  return vim.inspect(all_lenses())
end

local function buffers()
  return vim.inspect(vim.tbl_map(function(buffer)
    return vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":.")
  end, vim.api.nvim_list_bufs()))
end

local function hover()
  local window = vim.b.lsp_floating_preview
  return window and text_of(vim.api.nvim_win_get_buf(window)) or ""
end

local function press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), "mx", false)
end

local function open(file)
  vim.cmd.edit(vim.fn.fnameescape(file))
  sees(function()
    return #vim.lsp.get_clients({ name = "rulesift", bufnr = 0 }) .. " attached"
  end, "1 attached")
end

local function quick_fix()
  vim.lsp.buf.code_action({
    apply = true,
    filter = function(action)
      return action.isPreferred and vim.startswith(action.title, "Push filters")
    end,
  })
end

--- The highlight group of the last character of the first `part` of the buffer.
local function syntax_at(part)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\V\\C" .. part, "ce") > 0, part)
  return vim.fn.synIDattr(vim.fn.synID(vim.fn.line("."), vim.fn.col("."), 1), "name")
end
