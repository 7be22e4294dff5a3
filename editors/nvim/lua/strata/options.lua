-- Sets a fixed list of options and gives them back. A modeline and the user's own hand win.

local buffer = require('strata.buffer')
local digest = require('strata.digest')
local guide = require('strata.guide')
local message = require('strata.message')

local M = {}

---An option that strata has set, with what it takes to undo that.
---@class strata.Override
---@field original strata.OptionValue the value before
---@field given strata.OptionValue
---@field by_hand? strata.OptionValue what the user was last seen to have put in its place
---@field is_released? boolean whether a file type plugin may have undone `by_hand` since

local UNDO = [[call v:lua.require'strata.options'.release(bufnr())]]

---By buffer number, then by the option's name.
---@type table<integer, table<string, strata.Override?>?>
local overrides = {}

---The options of a buffer whose first answer is late.
---@class strata.Meanwhile
---@field original table<string, strata.OptionValue> from when the wait ran out
---@field stand_in table<string, strata.OptionValue> what they then became, until the answer

local waiting = {} ---@type table<integer, strata.Meanwhile?> by buffer number

---The buffer, or each of its windows, unless a modeline has set the option there.
---@param buf integer
---@param name string
---@return vim.api.keyset.option[]
local function places_of(buf, name)
  local places = {}
  if vim.list_contains(digest.BUFFER_OPTIONS, name) then
    places = { { buf = buf } }
  else
    for _, win in ipairs(vim.fn.win_findbuf(buf)) do
      if vim.fn.win_gettype(win) ~= 'autocmd' then
        table.insert(places, { win = win, scope = 'local' })
      end
    end
  end

  return vim.tbl_filter(function(place)
    return not buffer.is_set_by_modeline(name, place)
  end, places)
end

---@param name string
---@param override strata.Override
---@param places vim.api.keyset.option[]
local function give(name, override, places)
  override.by_hand = nil
  for _, place in ipairs(places) do
    if not pcall(vim.api.nvim_set_option_value, name, override.given, place) then
      message.warn(("'%s' cannot be %s"):format(name, override.given))
      vim.api.nvim_set_option_value(name, override.original, place)
    end
  end
end

---Puts the original value back, except where the user has set the option since.
---@param name string
---@param override strata.Override
---@param places vim.api.keyset.option[]
local function restore(name, override, places)
  for _, place in ipairs(places) do
    if vim.api.nvim_get_option_value(name, place) == override.given then
      vim.api.nvim_set_option_value(name, override.original, place)
    end
  end
end

---@param buf integer
---@param name string
---@param wanted strata.OptionValue? nil restores the option
---@param new_window integer? a window that needs even a value that was given before
---@return strata.Override? what holds for the option now
local function update(buf, name, wanted, new_window)
  local override = overrides[buf][name]
  if wanted == nil and not override then
    return nil
  end

  local places = places_of(buf, name)
  if not places[1] then
    return override
  end

  local current = vim.api.nvim_get_option_value(name, places[1])
  if override and override.is_released then
    override.is_released = false
    if current ~= override.by_hand then
      override = nil
    end
  end

  if wanted == nil then
    if override then
      restore(name, override, places)
    end
    return nil
  end

  if not override then
    local earlier = waiting[buf] and waiting[buf].original[name]
    if earlier ~= nil and earlier ~= current then
      return { original = earlier, given = wanted, by_hand = current }
    end
    override = { original = current, given = wanted }
    give(name, override, places)
  elseif wanted ~= override.given then
    override.given = wanted
    give(name, override, places)
  elseif new_window and override.by_hand == nil then
    local function is_new(place)
      return place.win == new_window
    end
    give(name, override, vim.tbl_filter(is_new, places))
  end
  return override
end

---Steps aside before the next file type's plugin runs, so that its values count as the originals.
---@param buf integer
local function release_on_new_filetype(buf)
  local undo = vim.b[buf].undo_ftplugin or ''
  if undo == '' then
    vim.b[buf].undo_ftplugin = UNDO
  elseif not undo:find(UNDO, 1, true) then
    vim.b[buf].undo_ftplugin = UNDO .. '\n' .. undo
  end
end

---Takes back what stood in for a late answer, except where the user has set the option since.
---@param buf integer
local function end_stand_in(buf)
  local meanwhile = waiting[buf]
  if not meanwhile then
    return
  end

  for name, given in pairs(meanwhile.stand_in) do
    local original = meanwhile.original[name]
    if given ~= original then
      restore(name, { original = original, given = given }, places_of(buf, name))
    end
  end
end

---@param buf integer
---@param names string[]
---@param options strata.Options
---@param new_window integer?
local function update_all(buf, names, options, new_window)
  local by_name = overrides[buf] or {}
  overrides[buf] = by_name

  local wanted = digest.translate(options)
  for _, name in ipairs(names) do
    by_name[name] = update(buf, name, wanted[name], new_window)
  end
end

---Does as `apply`, for only the options that belong to windows.
---@param buf integer
---@param options strata.Options
---@param new_window integer?
function M.show(buf, options, new_window)
  update_all(buf, digest.WINDOW_OPTIONS, options, new_window)
  if not vim.tbl_isempty(overrides[buf] or {}) then
    release_on_new_filetype(buf)
  end
end

---Sets the options that `options` speak of, and restores the others.
---@param buf integer
---@param options strata.Options
---@param new_window integer? a window that may have brought values of its own
function M.apply(buf, options, new_window)
  guide.stop(buf)
  end_stand_in(buf)
  update_all(buf, digest.BUFFER_OPTIONS, options)
  M.show(buf, options, new_window)
  waiting[buf] = nil

  local by_name = overrides[buf] or {}
  if by_name.textwidth and digest.has_guide(options) then
    guide.start(buf, options.guideLength, by_name.textwidth.original --[[@as integer]])
  end
end

---@param buf integer
---@return table<string, strata.OptionValue>
local function buffer_values(buf)
  local values = {}
  for _, name in ipairs(digest.BUFFER_OPTIONS) do
    values[name] = vim.bo[buf][name]
  end
  return values
end

---Lets the next `apply` tell which options the user sets until then.
---@param buf integer
---@param stand_in fun()? sets options that hold only until then
function M.expect_late_answer(buf, stand_in)
  local original = buffer_values(buf)
  if stand_in then
    stand_in()
  end
  waiting[buf] = { original = original, stand_in = buffer_values(buf) }
end

---@param buf integer
---@param name string
local function note_if_set_by_hand(buf, name)
  local override = (overrides[buf] or {})[name]
  if not override or override.is_released then
    return
  end

  override.by_hand = nil
  for _, place in ipairs(places_of(buf, name)) do
    local current = vim.api.nvim_get_option_value(name, place)
    if current ~= override.given then
      override.by_hand = current
    end
  end
end

---Notes what the user has set in the buffer's window, before that is out of reach.
---@param buf integer
function M.hide(buf)
  for _, name in ipairs(digest.WINDOW_OPTIONS) do
    note_if_set_by_hand(buf, name)
  end
end

---Restores the editor's original values, and remembers those that were set by hand.
---@param buf integer
function M.release(buf)
  guide.stop(buf)

  local by_name = overrides[buf] or {}
  for name, override in pairs(by_name) do
    if not override.is_released then
      note_if_set_by_hand(buf, name)
      restore(name, override, places_of(buf, name))
      override.is_released = true
    end
    if override.by_hand == nil then
      by_name[name] = nil
    end
  end
end

---@param buf integer
function M.forget(buf)
  overrides[buf] = nil
  waiting[buf] = nil
end

return M
