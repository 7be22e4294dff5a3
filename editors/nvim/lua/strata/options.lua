-- Turns the daemon's digest into a fixed list of options, and gives them back.

local M = {}

---A field is absent when no file sets it.
---@class strata.Options
---@field indentStyle? 'space'|'tab'
---@field indentSize? integer
---@field tabWidth? integer
---@field lineLength? integer
---@field rulers? integer[]
---@field wrap? 'none'|'window'|'lineLength'
---@field lineEnding? 'lf'|'crlf'|'cr'
---@field encoding? string
---@field trimTrailingWhitespace? boolean
---@field finalNewline? boolean

---@alias strata.OptionValue string|integer|boolean

local BUFFER_OPTIONS = { 'expandtab', 'shiftwidth', 'softtabstop', 'tabstop', 'textwidth', 'fixendofline' }
local WINDOW_OPTIONS = { 'colorcolumn', 'wrap' }
local UNDO = [[call v:lua.require'strata.options'.release(bufnr())]]

---For each buffer and option that strata has set: the value before, and the value given.
---@type table<integer, table<string, { own: strata.OptionValue, given: strata.OptionValue }?>?>
local held = {}

---@param options strata.Options
---@return table<string, strata.OptionValue?>
local function translate(options)
  local width = options.indentSize or (options.indentStyle == 'tab' and 0 or nil)
  return {
    expandtab = options.indentStyle and options.indentStyle == 'space',
    shiftwidth = width,
    softtabstop = width and -1,
    tabstop = options.tabWidth or (options.indentStyle ~= 'space' and options.indentSize or nil),
    textwidth = options.lineLength,
    fixendofline = options.finalNewline,
    colorcolumn = options.rulers and table.concat(options.rulers, ','),
    wrap = options.wrap and options.wrap ~= 'none',
  }
end

---@param buf integer
---@param name string
---@param wanted strata.OptionValue?
---@param places vim.api.keyset.option[] the buffer, or each of its windows
---@param force boolean? also set a value that was given before
local function update(buf, name, wanted, places, force)
  local records = held[buf] or {}
  local record = records[name]
  if #places == 0 or (wanted == (record and record.given) and not force) then
    return
  end
  for _, place in ipairs(places) do
    local current = vim.api.nvim_get_option_value(name, place)
    if wanted ~= nil then
      record = record or { own = current, given = wanted }
      record.given = wanted
      if not pcall(vim.api.nvim_set_option_value, name, wanted, place) then
        require('strata.message').warn(("'%s' cannot be %s"):format(name, wanted))
        vim.api.nvim_set_option_value(name, record.own, place)
      end
    elseif record and current == record.given then -- Else the user has set it since.
      vim.api.nvim_set_option_value(name, record.own, place)
    end
  end
  records[name] = wanted ~= nil and record or nil
  held[buf] = next(records) and records or nil
end

---@param buf integer
---@param options strata.Options
---@param new_window boolean? a window may have brought values of its own
function M.apply(buf, options, new_window)
  local wanted = translate(options)
  for _, name in ipairs(BUFFER_OPTIONS) do
    update(buf, name, wanted[name], { { buf = buf } })
  end
  local windows = vim.tbl_map(function(win)
    return { win = win, scope = 'local' }
  end, vim.fn.win_findbuf(buf))
  for _, name in ipairs(WINDOW_OPTIONS) do
    update(buf, name, wanted[name], windows, new_window)
  end

  -- Step aside before the next file type's plugin runs, so that its values are seen as the editor's own.
  local undo = vim.b[buf].undo_ftplugin or ''
  if held[buf] and not undo:find(UNDO, 1, true) then
    vim.b[buf].undo_ftplugin = undo == '' and UNDO or UNDO .. ' | ' .. undo
  end
end

---Restores the editor's own values.
---@param buf integer
function M.release(buf)
  if held[buf] then
    M.apply(buf, {})
  end
end

return M
