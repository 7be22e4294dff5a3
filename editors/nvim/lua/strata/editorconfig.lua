-- Stands in for Neovim's own EditorConfig support, and keeps what users have made of that.
--
-- The two cannot both run: Neovim's would trim against a closer file, and outlast a removed line.

local client = require('strata.client')
local message = require('strata.message')
local uris = require('strata.uris')

local M = {}

local BUILTIN_GROUP = 'nvim.editorconfig'
local BUILTIN_EVENTS = { 'BufNewFile', 'BufReadPost', 'BufFilePost' }

---The properties that strata applies, each with its key and the digest's fields that it decides.
---@type table<string, { key: string?, fields: string[] }?>
local PROPERTIES = {
  charset = { key = 'core.fileEncoding', fields = { 'encoding' } },
  end_of_line = { key = 'line-ending-selector.defaultLineEnding', fields = { 'lineEnding' } },
  indent_size = { key = 'editor.tabLength', fields = { 'indentSize', 'indentIsOneTab' } },
  indent_style = { key = 'editor.softTabs', fields = { 'indentStyle', 'indentIsOneTab' } },
  insert_final_newline = {
    key = 'whitespace.ensureSingleTrailingNewline',
    fields = { 'finalNewline' },
  },
  max_line_length = {
    key = 'editor.preferredLineLength',
    fields = { 'lineLength', 'noLineLength' },
  },
  spelling_language = { fields = { 'spellingLanguage' } },
  tab_width = { key = 'editor.tabWidth', fields = { 'tabWidth' } },
  trim_trailing_whitespace = {
    key = 'whitespace.removeTrailingWhitespace',
    fields = { 'trimTrailingWhitespace' },
  },
}

local builtin ---@type fun(event: table)? Neovim's own handler, once it is taken off its events

---@param filter table
local function clear_builtin_autocommands(filter)
  if vim.fn.exists('#' .. BUILTIN_GROUP) == 1 then
    vim.api.nvim_clear_autocmds(vim.tbl_extend('error', filter, { group = BUILTIN_GROUP }))
  end
end

---Takes Neovim's handler off its events. `g:editorconfig` stays the user's to set.
function M.take_over()
  if builtin or vim.fn.exists('#' .. BUILTIN_GROUP) == 0 then
    return
  end

  local found = vim.api.nvim_get_autocmds({ group = BUILTIN_GROUP, event = 'BufNewFile' })[1]
  builtin = found and found.callback
  clear_builtin_autocommands({ event = BUILTIN_EVENTS })
end

---Does what Neovim would have done, for a buffer that gets nothing from strata.
---@param buf integer
---@param may_convert boolean false keeps the file's line ends and encoding
function M.fall_back(buf, may_convert)
  if not builtin then
    return
  end

  local format = {}
  for _, name in ipairs({ 'fileformat', 'fileencoding', 'bomb' }) do
    format[name] = vim.bo[buf][name]
  end

  builtin({ buf = buf })
  for name, value in pairs(format) do
    if not may_convert and vim.bo[buf][name] ~= value then
      vim.bo[buf][name] = value
    end
  end
end

---@param buf integer
---@return boolean
local function is_enabled(buf)
  if vim.b[buf].editorconfig ~= nil then
    return vim.b[buf].editorconfig ~= false
  end
  return vim.g.editorconfig ~= false
end

---Whether the user has added, replaced or removed the function for a property.
---@param name string
---@return boolean
---@return fun(buf: integer, value: string, all: table)? handler
local function users_handler(name)
  local module = package.loaded.editorconfig
  if not module then
    return false -- Nobody has asked for its table of properties.
  end

  local handler = module.properties[name]
  if type(handler) ~= 'function' then
    return true
  end
  if debug.getinfo(handler, 'S').source == debug.getinfo(module.config, 'S').source then
    return false
  end
  return true, handler
end

---The file's properties, in lower case as Neovim gives them.
---@param answer strata.Answer
---@return table<string, string>
local function properties_in(answer)
  local found = vim.tbl_get(answer, 'value', 'editorconfig')
  local properties = {}
  for name, value in pairs(type(found) == 'table' and found or {}) do
    if type(value) == 'string' and value:lower() ~= 'unset' then
      properties[name] = value:lower()
    end
  end
  return properties
end

---Whether the key's value comes from some other file than an .editorconfig.
---@param buf integer
---@param key string?
---@return boolean
local function is_decided_elsewhere(buf, key)
  local reply = key and client.await('strata/get', { uri = uris.from_buffer(buf), key = key })
  local origin = reply and vim.tbl_get(reply, 'result', 'origin', 'uri')
  return type(origin) == 'string' and not vim.endswith(origin, '/.editorconfig')
end

---The answer's digest, without the properties that the user has switched off or taken over.
---@param buf integer
---@param answer strata.Answer
---@return strata.Options
function M.options_in(buf, answer)
  local options = vim.tbl_extend('error', answer.options, {})
  local properties = properties_in(answer)

  local spelling = properties.spelling_language or ''
  if spelling:find('^%l%l$') or spelling:find('^%l%l%-%l%l$') then
    options.spellingLanguage = spelling:gsub('-', '_')
  end

  local are_all_off = not is_enabled(buf)
  for name, property in pairs(PROPERTIES) do
    local is_off = properties[name] and (are_all_off or users_handler(name))
    if is_off and not is_decided_elsewhere(buf, property.key) then
      for _, field in ipairs(property.fields) do
        options[field] = nil
      end
    end
  end
  return options
end

---Runs the user's functions for properties that are new or changed, and fills `b:editorconfig`.
---@param buf integer
---@param answer strata.Answer
---@param previous strata.Answer?
function M.apply_properties(buf, answer, previous)
  if not previous then
    clear_builtin_autocommands({ event = 'BufWritePre', buffer = buf })
  end
  if not is_enabled(buf) then
    return
  end

  local properties = properties_in(answer)
  local earlier = previous and properties_in(previous) or {}
  local applied = vim.empty_dict()
  for name, value in pairs(properties) do
    local is_users, handler = users_handler(name)
    if handler or (PROPERTIES[name] and not is_users) then
      applied[name] = value
    end

    if handler and value ~= earlier[name] then
      local ok, err = pcall(handler, buf, value, properties)
      if not ok then
        message.warn(('.editorconfig: invalid value for %s: %s. %s'):format(name, value, err))
      end
    end
  end
  vim.b[buf].editorconfig = applied
end

return M
