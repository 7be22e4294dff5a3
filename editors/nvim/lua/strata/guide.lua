-- Keeps a guide from breaking lines. It is the 'textwidth' of every mode but those for typing,
-- which get the buffer's earlier width. So `gq` and `gw` follow it, and neither 'formatoptions'
-- nor 'formatexpr' needs to change.

local buffer = require('strata.buffer')

local M = {}

---A buffer's guide, and what stands in for it while the user types.
---@class strata.Guide
---@field width integer
---@field typing_width integer
---@field watches_keys? boolean whether the next typed character is looked at
---@field rulers? table<integer, string> while paused, each window's relative 'colorcolumn'

local guides = {} ---@type table<integer, strata.Guide?> by buffer number
local group = vim.api.nvim_create_augroup('strata.guide', {})

---Fixes rulers such as "+1" where they are, so that they do not jump with the mode.
---@param buf integer
---@param width integer
---@return table<integer, string> what each changed window had
local function pin_rulers(buf, width)
  local relative = {}
  for _, win in ipairs(vim.fn.win_findbuf(buf)) do
    local columns = vim.wo[win].colorcolumn
    local pinned = columns:gsub('[+-]%d+', function(offset)
      return tostring(math.max(width + tonumber(offset), 0))
    end)
    if pinned ~= columns then
      relative[win] = columns
      vim.wo[win][0].colorcolumn = pinned
    end
  end
  return relative
end

---@param buf integer
local function pause(buf)
  local guide = guides[buf]
  if not guide or guide.rulers or vim.bo[buf].textwidth ~= guide.width then
    return
  end

  if not buffer.is_set_by_modeline('textwidth', { buf = buf }) then
    guide.rulers = pin_rulers(buf, guide.width)
    vim.bo[buf].textwidth = guide.typing_width
  end
end

---@param buf integer
local function resume(buf)
  local guide = guides[buf]
  if not guide or not guide.rulers then
    return
  end

  if vim.bo[buf].textwidth == guide.typing_width then
    vim.bo[buf].textwidth = guide.width
  end
  for win, columns in pairs(guide.rulers) do
    if vim.api.nvim_win_is_valid(win) and vim.api.nvim_win_get_buf(win) == buf then
      vim.wo[win][0].colorcolumn = columns
    end
  end
  guide.rulers = nil
end

---@param buf integer
local function follow_mode(buf)
  if buf == vim.api.nvim_get_current_buf() and vim.api.nvim_get_mode().mode:find('^[iR]') then
    pause(buf)
  else
    resume(buf)
  end

  -- A command that runs in Insert mode can come back to it without a ModeChanged.
  local guide = guides[buf]
  if guide and not guide.rulers and not guide.watches_keys then
    guide.watches_keys = true
    vim.api.nvim_create_autocmd('InsertCharPre', {
      group = group,
      buffer = buf,
      once = true,
      callback = function()
        guide.watches_keys = false
        follow_mode(buf)
      end,
    })
  end
end

---Says that the buffer's 'textwidth' is a guide.
---@param buf integer
---@param width integer
---@param typing_width integer
function M.start(buf, width, typing_width)
  guides[buf] = { width = width, typing_width = typing_width }

  vim.api.nvim_create_autocmd({ 'ModeChanged', 'BufEnter' }, {
    group = group,
    buffer = buf,
    callback = function()
      follow_mode(buf)
    end,
  })
  vim.api.nvim_create_autocmd('BufLeave', {
    group = group,
    buffer = buf,
    callback = function()
      resume(buf)
    end,
  })
  follow_mode(buf)
end

---Leaves 'textwidth' at the guide's width, in every mode.
---@param buf integer
function M.stop(buf)
  if guides[buf] then
    resume(buf)
    guides[buf] = nil
    vim.api.nvim_clear_autocmds({ group = group, buffer = buf })
  end
end

return M
