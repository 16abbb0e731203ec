-- The last profile: each rule's cost beside it, until that rule is edited.

---@class rulesift.Profile
---@field total integer
---@field unit string What is counted, in the singular.
---@field rules { uri: string, range: lsp.Range, count: integer, seconds: number? }[] The costliest first.
---@field growing lsp.Location?

local M = {}

local namespace = vim.api.nvim_create_namespace("rulesift.profile")

--- For each buffer, the text of the rule under each extmark.
---@type table<integer, table<integer, string[]>>
local profiled = {}

vim.api.nvim_set_hl(0, "RulesiftCost", { link = "Comment", default = true })
vim.api.nvim_set_hl(0, "RulesiftCostliest", { link = "DiagnosticWarn", default = true })
vim.api.nvim_set_hl(0, "RulesiftGrowing", { link = "DiagnosticError", default = true })

---@param buffer integer
local function drop_edited(buffer)
  local rules = profiled[buffer] or {}
  for id, text in pairs(rules) do
    local row, column, mark = unpack(vim.api.nvim_buf_get_extmark_by_id(buffer, namespace, id, { details = true }))
    local exists, now = pcall(function()
      return vim.api.nvim_buf_get_text(buffer, row, column, mark.end_row, mark.end_col, {})
    end)
    if not exists or not vim.deep_equal(now, text) then
      vim.api.nvim_buf_del_extmark(buffer, namespace, id)
      rules[id] = nil
    end
  end
end

---@param buffer integer
local function forget(buffer)
  profiled[buffer] = nil
  if vim.api.nvim_buf_is_valid(buffer) then
    vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  end
end

---@param buffer integer
local function watch(buffer)
  local rules = {}
  profiled[buffer] = rules
  vim.api.nvim_buf_attach(buffer, false, {
    on_lines = function()
      -- The extmarks have not moved yet.
      vim.schedule(function()
        drop_edited(buffer)
      end)
      return profiled[buffer] ~= rules
    end,
    on_detach = function()
      if profiled[buffer] == rules then
        forget(buffer)
      end
    end,
  })
end

---@param buffer integer?
---@param range Range4?
---@param text string
---@param highlight string
local function put(buffer, range, text, highlight)
  if not buffer or not range then
    return
  end
  if not profiled[buffer] then
    watch(buffer)
  end
  local id = vim.api.nvim_buf_set_extmark(buffer, namespace, range[1], range[2], {
    end_row = range[3],
    end_col = range[4],
    virt_text = { { " " .. text, highlight } },
    number_hl_group = highlight ~= "RulesiftCost" and highlight or nil,
    -- The figures of one line then stand in the order of their rules.
    priority = math.min(200 + range[2], 65535),
  })
  profiled[buffer][id] = vim.api.nvim_buf_get_text(buffer, range[1], range[2], range[3], range[4], {})
end

---@param count integer
---@return string
local function grouped(count)
  return (("%d"):format(count):reverse():gsub("(%d%d%d)", "%1,"):reverse():gsub("^,", ""))
end

function M.clear()
  vim.tbl_map(forget, vim.tbl_keys(profiled))
end

---@param profile rulesift.Profile
---@param locate fun(location: lsp.Location): integer?, Range4?
function M.show(profile, locate)
  M.clear()
  local growing = type(profile.growing) == "table" and profile.growing or nil
  for index, rule in ipairs(profile.rules) do
    local percent = 100 * rule.count / math.max(profile.total, 1)
    local parts = { grouped(rule.count), percent > 0 and percent < 1 and "<1%" or ("%.0f%%"):format(percent) }
    local highlight = "RulesiftCost"
    if type(rule.seconds) == "number" and rule.seconds >= 0.01 then
      table.insert(parts, ("%.2f s"):format(rule.seconds))
    end
    if index == 1 then
      table.insert(parts, "costliest")
      highlight = "RulesiftCostliest"
    end
    if growing and growing.uri == rule.uri and vim.deep_equal(growing.range, rule.range) then
      table.insert(parts, "growing")
      highlight, growing = "RulesiftGrowing", nil
    end
    if highlight ~= "RulesiftCost" then
      parts[1] = ("%s %s%s"):format(parts[1], profile.unit, rule.count == 1 and "" or "s")
    end
    local buffer, range = locate(rule)
    put(buffer, range, table.concat(parts, " · "), highlight)
  end
  -- An engine may tell no counts of an unfinished run.
  if growing then
    local buffer, range = locate(growing)
    put(buffer, range, "growing", "RulesiftGrowing")
  end
end

return M
