-- What the plugin's commands do.

local client = require('strata.client')
local document = require('strata.document')
local trust = require('strata.trust')
local uris = require('strata.uris')

local M = {}

---Where a value is written. A layer without a file, such as the defaults, has no `uri`.
---@class strata.Origin
---@field layer string
---@field uri? string
---@field range? lsp.Range
---@field selector? string

---One value that a key has somewhere, and whether it won.
---@class strata.Candidate
---@field value any
---@field origin strata.Origin
---@field status string
---@field reason? string

---@param candidate strata.Candidate
---@return table item for the quickfix list
local function quickfix_item(candidate)
  local origin = candidate.origin
  local notes = { origin.layer }
  if origin.selector then
    table.insert(notes, origin.selector)
  end
  if candidate.reason and candidate.reason ~= '' then
    table.insert(notes, candidate.reason)
  end

  local value = vim.json.encode(candidate.value)
  return {
    filename = origin.uri and uris.to_path(origin.uri),
    lnum = origin.range and origin.range.start.line + 1,
    col = origin.range and origin.range.start.character + 1,
    text = ('%s: %s (%s)'):format(candidate.status, value, table.concat(notes, ', ')),
  }
end

---@param origin strata.Origin
---@return string
local function origin_name(origin)
  if origin.uri then
    return vim.fn.fnamemodify(uris.to_path(origin.uri), ':~:.')
  end
  return origin.layer
end

---Text that is not JSON is a string.
---@param text string
---@return any
local function parse_value(text)
  local is_json, value = pcall(vim.json.decode, text)
  if is_json then
    return value
  end
  return text
end

---@type table<string, fun(args: string, has_bang: boolean)>
local actions = {}

---@param key string
function actions.explain(key)
  local query = document.query_at_cursor()
  query.key = key
  local result = client.request('strata/explain', query)
  if #result.candidates == 0 then
    vim.notify(('strata: %s is not set'):format(key))
    return
  end

  vim.fn.setqflist({}, ' ', {
    title = ('%s = %s'):format(key, vim.json.encode(result.value)),
    items = vim.tbl_map(quickfix_item, result.candidates),
  })
  vim.cmd('copen')
end

---@param args string
---@param is_for_this_editor boolean
function actions.set(args, is_for_this_editor)
  local key, text = args:match('^(%S+)%s+(.+)$')
  if not key then
    error('strata: usage: :StrataSet {key} {value}', 0)
  end

  local value = parse_value(text)
  local uri = document.query(vim.api.nvim_get_current_buf()).uri
  local params = { key = key, value = value, uri = uri }
  local result
  if is_for_this_editor then
    params.target = 'client'
    result = client.change_state('strata/set', params)
  else
    result = client.request('strata/set', params)
  end

  if value == vim.NIL then
    local where = result.shadowedBy and origin_name(result.shadowedBy)
    vim.notify('strata: removed' .. (where and (', but %s sets it here'):format(where) or ''))
  elseif result.shadowedBy then
    local where = origin_name(result.shadowedBy)
    vim.notify(('strata: written, but %s overrides it here'):format(where), vim.log.levels.WARN)
  else
    vim.notify(('strata: %s = %s'):format(key, vim.json.encode(value)))
  end
end

function actions.scope()
  local result = client.request('strata/scope', document.query_at_cursor())
  vim.notify(table.concat(result.scope, ' '))
end

---@param file string
function actions.project(file)
  if file == '' then
    client.change_state('strata/replaceProject', { uri = vim.NIL })
    vim.notify('strata: projects load by themselves')
    return
  end

  local uri = uris.from_path(vim.fn.fnamemodify(file, ':p'))
  local roots = {}
  for _, root in ipairs(client.change_state('strata/replaceProject', { uri = uri }).paths) do
    table.insert(roots, vim.fn.fnamemodify(root, ':~'))
  end
  vim.notify('strata: the project holds ' .. table.concat(roots, ', '))
end

function actions.trust()
  local directory = trust.grant(vim.api.nvim_get_current_buf())
  if directory then
    vim.notify('strata: trusted ' .. vim.fn.fnamemodify(directory, ':~'))
  else
    vim.notify('strata: no settings are held back for this file')
  end
end

---Shows a failure as one line, not as a stack trace.
---@param action string
---@param args string
---@param has_bang boolean?
function M.run(action, args, has_bang)
  local ok, err = pcall(actions[action], vim.trim(args), has_bang == true)
  if not ok then
    vim.notify(tostring(err), vim.log.levels.ERROR)
  end
end

---@param schema table
---@param prefix string
---@return string[]
local function keys_in(schema, prefix)
  local keys = {}
  for name, child in vim.spairs(schema.properties or {}) do
    table.insert(keys, prefix .. name)
    vim.list_extend(keys, keys_in(child, prefix .. name .. '.'))
  end
  return keys
end

---Completes the key in a command's arguments.
---@param lead string the word being typed
---@param line string the whole command line
---@return string[]
function M.complete(lead, line)
  if line:find('Strata%a*!?%s+%S+%s') then
    return {} -- The key is there already.
  end

  local ok, schema = pcall(client.request, 'strata/schema', vim.empty_dict())
  if not ok then
    return {}
  end

  local matches = {}
  for _, key in ipairs(keys_in(schema --[[@as table]], '')) do
    if vim.startswith(key, lead) then
      table.insert(matches, key)
    end
  end
  return matches
end

return M
