-- Keeps the daemon's copy of a buffer's text. Text travels only when something is about to need it,
-- and the first lines are enough for a language and its indentation.

local client = require('strata.client')

local M = {}

local HEAD_LINES = 2000

---What the daemon holds of one buffer.
---@class strata.Copy
---@field buf integer
---@field uri string
---@field unannounced? { item: strata.Item, lines: string[] } until the daemon is told of it
---@field tick integer b:changedtick when text was last sent
---@field line_count integer how many lines the daemon has
---@field untouched? { top: integer, bottom: integer } lines at each end that no edit has reached
---@field is_tracked? boolean whether edits are being noted, so that only they need to be sent

---Every line ends in LF, whatever the file has: options deal with line ends.
---@param lines string[]
---@return string
local function joined(lines)
  table.insert(lines, '')

  -- LSP takes a lone CR for a line end, and JSON holds only UTF-8. Stand-ins keep positions true.
  local text = table.concat(lines, '\n')
  if text:find('\r', 1, true) then
    text = text:gsub('\r\n?', { ['\r'] = '?' })
  end
  return vim.iconv(text, 'utf-8', 'utf-8') or text
end

---@param buf integer
---@param first integer
---@param last integer
---@return string
local function text_of(buf, first, last)
  return joined(vim.api.nvim_buf_get_lines(buf, first, last, false))
end

---@param copy strata.Copy
---@param line_count integer
local function mark_as_sent(copy, line_count)
  copy.tick = vim.api.nvim_buf_get_changedtick(copy.buf)
  copy.line_count = line_count

  copy.untouched = nil
  if copy.is_tracked and line_count == vim.api.nvim_buf_line_count(copy.buf) then
    copy.untouched = { top = math.huge, bottom = math.huge }
  end
end

---@param buf integer
---@return integer
local function head_length(buf)
  return math.min(vim.api.nvim_buf_line_count(buf), HEAD_LINES)
end

---Tells the daemon of the buffer, unless that is done.
---@param copy strata.Copy
function M.announce(copy)
  local opening = copy.unannounced
  if not opening then
    return
  end

  copy.unannounced = nil
  local content = { version = copy.tick, text = joined(opening.lines) }
  local item = vim.tbl_extend('error', opening.item, content)
  client.notify('textDocument/didOpen', { textDocument = item })
end

---Opens the buffer in the daemon, once Neovim has nothing else to do or the text is needed.
---@param buf integer
---@param item strata.Item
---@param is_whole boolean? false sends only the first lines
---@return strata.Copy
function M.open(buf, item, is_whole)
  local copy = { buf = buf, uri = item.uri, tick = 0, line_count = 0 } ---@type strata.Copy
  mark_as_sent(copy, is_whole and vim.api.nvim_buf_line_count(buf) or head_length(buf))

  -- Indentation is detected from the text as it is now, whatever is typed meanwhile.
  local lines = vim.api.nvim_buf_get_lines(buf, 0, copy.line_count, false)
  copy.unannounced = { item = item, lines = lines }
  vim.schedule(function()
    M.announce(copy)
  end)
  return copy
end

---Gives the copy up without a word, as the daemon that held it has gone.
---@param copy strata.Copy
function M.forget(copy)
  M.untrack(copy)
  copy.unannounced = nil
end

---@param copy strata.Copy
function M.close(copy)
  if not copy.unannounced then
    client.notify('textDocument/didClose', { textDocument = { uri = copy.uri } })
  end
  M.forget(copy)
end

---@param copy strata.Copy
---@param change lsp.TextDocumentContentChangeEvent
---@param line_count integer how many lines the daemon has after it
local function send_change(copy, change, line_count)
  mark_as_sent(copy, line_count)
  client.notify('textDocument/didChange', {
    textDocument = { uri = copy.uri, version = copy.tick },
    contentChanges = { change },
  })
end

---Replaces the whole of the daemon's copy, for when a wrong one would damage the file.
---@param copy strata.Copy
function M.send_whole(copy)
  M.announce(copy)
  send_change(copy, { text = text_of(copy.buf, 0, -1) }, vim.api.nvim_buf_line_count(copy.buf))
end

---Brings all of the daemon's copy up to date.
---@param copy strata.Copy
function M.send(copy)
  M.announce(copy)
  local line_count = vim.api.nvim_buf_line_count(copy.buf)
  if copy.tick == vim.api.nvim_buf_get_changedtick(copy.buf) and copy.line_count == line_count then
    return
  end

  -- Deleting every line leaves one that is not reported.
  local untouched = copy.untouched
  if not untouched or untouched.top + untouched.bottom >= math.min(line_count, copy.line_count) then
    M.send_whole(copy)
    return
  end

  local change = {
    range = {
      start = { line = untouched.top, character = 0 },
      ['end'] = { line = copy.line_count - untouched.bottom, character = 0 },
    },
    text = text_of(copy.buf, untouched.top, line_count - untouched.bottom),
  }
  send_change(copy, change, line_count)
end

---Brings at least the first lines up to date.
---@param copy strata.Copy
function M.send_head(copy)
  M.announce(copy)
  if copy.is_tracked then
    M.send(copy)
  elseif copy.tick ~= vim.api.nvim_buf_get_changedtick(copy.buf) then
    local line_count = head_length(copy.buf)
    send_change(copy, { text = text_of(copy.buf, 0, line_count) }, line_count)
  end
end

---Starts to note which lines are edited, for a buffer whose text is needed at every key.
---@param copy strata.Copy
function M.track(copy)
  if copy.is_tracked then
    return
  end

  copy.is_tracked = true
  vim.api.nvim_buf_attach(copy.buf, false, {
    on_lines = function(_, buf, _, first, _, new_last)
      local untouched = copy.untouched
      if untouched then
        local below = math.max(vim.api.nvim_buf_line_count(buf) - new_last, 0)
        untouched.top = math.min(untouched.top, first)
        untouched.bottom = math.min(untouched.bottom, below)
      end
      return not copy.is_tracked -- True detaches.
    end,
    on_reload = function()
      copy.untouched = nil
    end,
  })
end

---@param copy strata.Copy
function M.untrack(copy)
  copy.is_tracked = false
  copy.untouched = nil
end

return M
