-- What :StrataExplain, :StrataSet and :StrataScope do.

local client = require('strata.client')
local document = require('strata.document')

local M = {}

---@class strata.Origin
---@field layer string
---@field uri? string
---@field range? lsp.Range
---@field selector? string

---@return table
local function query_at_cursor()
  local query = document.query(vim.api.nvim_get_current_buf())
  query.position = query.uri and document.cursor()
  return query
end

---@param candidate { value: any, origin: strata.Origin, status: string, reason?: string }
---@return table item for the quickfix list
local function quickfix_item(candidate)
  local origin = candidate.origin
  local notes = { origin.layer }
  notes[#notes + 1] = origin.selector
  notes[#notes + 1] = candidate.reason ~= '' and candidate.reason or nil
  return {
    filename = origin.uri and vim.uri_to_fname(origin.uri),
    lnum = origin.range and origin.range.start.line + 1,
    col = origin.range and origin.range.start.character + 1,
    text = ('%s: %s (%s)'):format(candidate.status, vim.json.encode(candidate.value), table.concat(notes, ', ')),
  }
end

---@type table<string, fun(args: string)>
local actions = {}

function actions.explain(key)
  local query = query_at_cursor()
  query.key = key
  local result = client.request('strata/explain', query)
  if #result.candidates == 0 then
    return vim.notify(('strata: %s is not set'):format(key))
  end
  vim.fn.setqflist({}, ' ', {
    title = ('%s = %s'):format(key, vim.json.encode(result.value)),
    items = vim.tbl_map(quickfix_item, result.candidates),
  })
  vim.cmd('copen')
end

function actions.set(args)
  local key, text = args:match('^(%S+)%s+(.+)$')
  if not key then
    error('strata: usage: :StrataSet {key} {value}', 0)
  end
  local is_json, value = pcall(vim.json.decode, text)
  if not is_json then
    value = text
  end
  local uri = document.query(vim.api.nvim_get_current_buf()).uri
  local shadow = client.request('strata/set', { key = key, value = value, uri = uri }).shadowedBy
  if shadow then
    local where = shadow.uri and vim.fn.fnamemodify(vim.uri_to_fname(shadow.uri), ':~:.') or shadow.layer
    vim.notify(('strata: written, but %s overrides it here'):format(where), vim.log.levels.WARN)
  else
    vim.notify(('strata: %s = %s'):format(key, vim.json.encode(value)))
  end
end

function actions.scope()
  vim.notify(table.concat(client.request('strata/scope', query_at_cursor()).scope, ' '))
end

---Shows a failure as one line, not as a stack trace.
---@param action string
---@param args string
function M.run(action, args)
  local ok, err = pcall(actions[action], vim.trim(args))
  if not ok then
    vim.notify(tostring(err), vim.log.levels.ERROR)
  end
end

---@param schema table
---@param prefix string
---@param keys string[]
---@return string[]
local function collect_keys(schema, prefix, keys)
  for name, child in vim.spairs(schema.properties or {}) do
    keys[#keys + 1] = prefix .. name
    collect_keys(child, prefix .. name .. '.', keys)
  end
  return keys
end

---@param lead string
---@param line string
---@return string[]
function M.complete(lead, line)
  if line:find('Strata%a*%s+%S+%s') then
    return {} -- The key is there already.
  end
  local ok, schema = pcall(client.request, 'strata/schema', vim.empty_dict())
  return vim.tbl_filter(function(key)
    return vim.startswith(key, lead)
  end, ok and collect_keys(schema --[[@as table]], '', {}) or {})
end

return M
