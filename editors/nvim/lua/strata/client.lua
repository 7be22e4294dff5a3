-- Keeps one `strata lsp` running, unseen by vim.lsp. Knows nothing about buffers or options.

local channel = require('strata.channel')
local message = require('strata.message')
local program = require('strata.program')

local M = {}

local MAX_RETRIES = 8
local FIRST_RETRY_MS = 100
local HEALTHY_AFTER_SECONDS = 5
local TIMEOUT_MS = 2000

local CAPABILITIES = { general = { positionEncodings = { 'utf-8' } } }

---The daemon's answer to a request: a result or an error.
---@class strata.Reply
---@field result any
---@field error? { message: string }
---@field serial integer its place among all the messages received

local listeners = {} ---@type table<string, fun(params: table, serial: integer)[]?>
local connection ---@type strata.Channel?
local awaited = {} ---@type table<integer, fun(reply: strata.Reply)?> by request id
local last_id = 0
local last_serial = 0
local is_stuck = false -- True from a wait that ran out until the daemon speaks again.
local retries = 0 -- Restarts since a connection last held.
local complaint ---@type string? the last thing said about the connection
local last_failure = '' -- What `strata lsp` last printed as it failed.
local state ---@type table? this editor's project and own values, for each new connection

---@param text string
local function complain_once(text)
  if complaint ~= text then
    complaint = text
    message.warn(text)
  end
end

---@param event string the method of a notification, or "connect" for each new connection
---@param listener fun(params: table, serial: integer)
function M.listen(event, listener)
  listeners[event] = vim.list_extend(listeners[event] or {}, { listener })
end

---@param event string
---@param params table
---@param serial integer
local function emit(event, params, serial)
  for _, listener in ipairs(listeners[event] or {}) do
    listener(params, serial)
  end
end

---@param received table
local function on_message(received)
  is_stuck = false
  last_serial = last_serial + 1
  received.serial = last_serial

  if received.method then
    vim.schedule(function()
      emit(received.method, received.params, received.serial)
    end)
    return
  end

  local on_reply = awaited[received.id]
  if on_reply then
    awaited[received.id] = nil
    on_reply(received)
  end
end

---@param outgoing table
local function send(outgoing)
  if connection then
    connection.send(outgoing)
  end
end

---@param method string
---@param params table
---@param on_reply fun(reply: strata.Reply) runs in a fast context
local function send_request(method, params, on_reply)
  last_id = last_id + 1
  awaited[last_id] = on_reply
  send({ id = last_id, method = method, params = params })
end

---@param lifetime_seconds number
local function retry(lifetime_seconds)
  if vim.v.exiting ~= vim.NIL then
    return
  end

  if lifetime_seconds > HEALTHY_AFTER_SECONDS then
    retries = 0
    complaint = nil
  end

  if retries < MAX_RETRIES then
    vim.defer_fn(M.start, math.floor(FIRST_RETRY_MS * 2 ^ retries))
    retries = retries + 1
  else
    complain_once('`strata lsp` keeps failing; run `strata doctor`')
  end
end

---strata takes messages in the order sent, so nothing need wait for the reply.
local function shake_hands()
  awaited = {}
  local options = { plugin = true, state = state }
  local params = { capabilities = CAPABILITIES, initializationOptions = options }
  send_request('initialize', params, function() end)
  send({ method = 'initialized', params = vim.empty_dict() })
end

---@return boolean
function M.is_running()
  return connection ~= nil and connection.is_open()
end

---Connects without waiting, unless that is done.
function M.start()
  if M.is_running() then
    return
  end

  local path = program.path()
  local started = os.time()
  connection = path
    and channel.open({ path, 'lsp' }, on_message, function(result)
      if result.code ~= 0 or result.signal ~= 0 then
        last_failure = vim.trim(result.stderr or '')
        vim.schedule_wrap(retry)(os.time() - started)
      end
    end)
  if not connection then
    complain_once(('cannot find `%s`; see :help g:strata_executable'):format(program.name()))
    return
  end

  shake_hands()
  emit('connect', {}, last_serial)
end

---@return string
function M.last_failure()
  return last_failure
end

---Dropped while there is no connection.
---@param method string
---@param params table
function M.notify(method, params)
  if M.is_running() then
    send({ method = method, params = params })
  end
end

---Asks without waiting. Dropped while there is no connection.
---@param method string
---@param params table
---@param on_reply fun(reply: strata.Reply)
function M.ask(method, params, on_reply)
  if M.is_running() then
    send_request(method, params, vim.schedule_wrap(on_reply))
  end
end

---Asks, and returns a function that waits for the reply. That gives nil if none comes in time.
---There is no wait if an earlier one ran out and the daemon has been silent since.
---@param method string
---@param params table
---@return fun(timeout_ms: integer?): strata.Reply?
function M.ask_ahead(method, params)
  local reply ---@type strata.Reply?
  local asked = not is_stuck and M.is_running() and connection
  if asked then
    send_request(method, params, function(received)
      reply = received
    end)
  end

  local function is_settled()
    return reply ~= nil or not asked or not asked.is_open()
  end
  return function(timeout_ms)
    if not is_stuck and not is_settled() then
      local only_fast_events = true
      is_stuck = not vim.wait(timeout_ms or TIMEOUT_MS, is_settled, 5, only_fast_events)
    end
    return reply
  end
end

---Asks and waits, as `ask_ahead` does.
---@param method string
---@param params table
---@param timeout_ms integer?
---@return strata.Reply? nil if none came
function M.await(method, params, timeout_ms)
  return M.ask_ahead(method, params)(timeout_ms)
end

---Asks and waits. Raises a message for the user on failure.
---@param method string
---@param params table
---@return any
function M.request(method, params)
  M.start()

  local reply = M.await(method, params)
  if not reply then
    error('strata: no answer from the daemon; run :checkhealth strata', 0)
  elseif reply.error then
    error('strata: ' .. reply.error.message, 0)
  end
  return reply.result
end

---Like `request`, for a change that only the daemon's memory holds. It outlasts the connection.
---@param method string
---@param params table
---@return any
function M.change_state(method, params)
  local result = M.request(method, params)
  state = M.request('strata/serialize', vim.empty_dict())
  state.observers = {} -- They subscribe again by themselves.
  return result
end

---@return string? the URI of the project that is loaded by name
function M.project()
  return state and type(state.project) == 'string' and state.project or nil
end

return M
