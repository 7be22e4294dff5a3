-- Follows each buffer from its read to its end. plugin/strata.lua calls these at Neovim's events.

local buffer = require('strata.buffer')
local choices = require('strata.choices')
local client = require('strata.client')
local document = require('strata.document')
local editorconfig = require('strata.editorconfig')
local encoding = require('strata.encoding')
local line_ending = require('strata.line_ending')
local options = require('strata.options')
local uris = require('strata.uris')

local M = {}

---What the daemon was asked as a read began. It works out the answer while Neovim reads.
---@class strata.Question
---@field await fun(timeout_ms: integer): strata.Reply?
---@field is_ascii boolean whether the file reads the same whatever the answer is

local questions = {} ---@type table<integer, strata.Question?> during each buffer's read

---Opens the buffer in the daemon. Neovim's own EditorConfig support steps in where strata does not.
---@param buf integer
---@param about_file strata.Reply? what the daemon has just said of the file that was read
local function open(buf, about_file)
  editorconfig.take_over()
  local opened = document.open(buf, about_file)
  if opened and opened.answer then
    return
  end

  -- An answer that is only late may yet say that the file must not be converted.
  local may_convert = not (opened and client.is_running())
  options.expect_late_answer(buf, function()
    editorconfig.fall_back(buf, may_convert)
  end)
  choices.after_read(buf, true)
end

---Whether :vimgrep is reading the file, as it may thousands, most of which nobody will see.
---@param buf integer
---@return boolean
local function is_only_searched(buf)
  return not vim.bo[buf].buflisted and vim.o.eventignore:find('Filetype', 1, true) ~= nil
end

---@param buf integer
local function open_once_shown(buf)
  vim.api.nvim_create_autocmd('BufWinEnter', {
    buffer = buf,
    once = true,
    callback = function()
      open(buf)
    end,
  })
end

---@param question strata.Question?
---@return strata.Reply? nil if no answer comes
local function reply_to(question)
  local reply = question and question.await(document.OPEN_TIMEOUT_MS)
  return reply and reply.result and reply or nil
end

---@param buf integer
function M.before_read(buf)
  editorconfig.take_over()
  questions[buf] = nil
  if not buffer.is_served(buf) then
    return
  end

  client.start()
  local question = {
    await = document.ask_for_options({ uri = uris.from_buffer(buf) }),
    is_ascii = encoding.is_short_ascii(vim.api.nvim_buf_get_name(buf)),
  }

  if not question.is_ascii then
    local reply = reply_to(question)
    if not reply then
      return -- A later one would speak of an encoding that was never tried.
    end
    encoding.before_read(buf, editorconfig.options_in(buf, reply.result))
  end
  questions[buf] = question
end

---Also for a file that does not exist yet.
---@param buf integer
function M.after_read(buf)
  local question = questions[buf]
  questions[buf] = nil
  local reply = reply_to(question)
  local wanted = reply and editorconfig.options_in(buf, reply.result)
  if wanted and question and question.is_ascii then
    encoding.name_ascii(buf, wanted)
  end

  local reloaded = document.of(buf) -- :edit would have closed it first.
  encoding.after_read(buf, wanted)
  line_ending.after_read(buf)
  choices.after_read(buf, reloaded ~= nil)

  if is_only_searched(buf) then
    open_once_shown(buf)
    return
  end

  open(buf, reply)
  if reloaded and reloaded == document.of(buf) then
    document.refresh_text(reloaded)
  end
end

---@param buf integer
function M.after_rename(buf)
  open(buf)
end

---@param buf integer
function M.after_write(buf)
  if document.of(buf) then
    line_ending.after_write(buf)
  end
end

---@param buf integer
function M.forget(buf)
  document.close(buf)
  questions[buf] = nil
  for _, module in ipairs({ options, choices, encoding, line_ending }) do
    module.forget(buf)
  end
end

---Names the listener, so that its module is loaded only when a message first needs it.
---@param method string
---@param module string
---@param name string
local function listen(method, module, name)
  client.listen(method, function(params)
    require(module)[name](params)
  end)
end

listen('strata/followCursor', 'strata.cursor', 'follow')
listen('textDocument/publishDiagnostics', 'strata.problems', 'show_first_error')
listen('window/showMessage', 'strata.problems', 'show_message')

return M
