-- Opens each file buffer in the daemon, and applies what the daemon says about it.

local buffer = require('strata.buffer')
local choices = require('strata.choices')
local client = require('strata.client')
local digest = require('strata.digest')
local editorconfig = require('strata.editorconfig')
local language = require('strata.language')
local options = require('strata.options')
local text = require('strata.text')
local uris = require('strata.uris')

local M = {}

M.OPEN_TIMEOUT_MS = 1000

---What the daemon is told about a buffer, apart from its text.
---@class strata.Item
---@field uri string
---@field languageId string
---@field isLanguageChosen boolean

---A buffer that is open in the daemon, and what the daemon has said about it.
---@class strata.Document
---@field item strata.Item
---@field language strata.Language
---@field copy strata.Copy
---@field is_settings? boolean whether the daemon checks its text, and so needs all of it
---@field answer? strata.Answer the latest
---@field serial? integer the number of the message that brought `answer`
---@field options? strata.Options what is applied of `answer`
---@field is_assisted? boolean whether the daemon has ever offered help with it

local documents = {} ---@type table<integer, strata.Document?> by buffer number

---@param buf integer
---@param document strata.Document
---@param answer strata.Answer
---@param serial integer
local function apply(buf, document, answer, serial)
  local previous = document.answer
  document.answer = answer
  document.serial = serial
  document.is_settings = digest.offers(answer.options, 'settings')
  document.options = editorconfig.options_in(buf, answer)

  options.apply(buf, document.options)
  choices.follow(buf, document.options)
  editorconfig.apply_properties(buf, answer, previous)

  document.is_assisted = document.is_assisted or answer.options.offers ~= nil
  if not document.is_assisted then
    return
  end

  -- Attaching runs the user's LspAttach handlers, which have no place in a read or a write.
  vim.schedule(function()
    if documents[buf] == document and document.answer == answer then
      require('strata.assist').update(buf, answer)
    end
  end)
end

---@param buf integer
---@return strata.Document?
function M.of(buf)
  return documents[buf]
end

---Restores the buffer's original options, and closes it in the daemon.
---@param buf integer
function M.close(buf)
  local document = documents[buf]
  if document then
    documents[buf] = nil
    options.release(buf)
    if document.is_assisted then
      require('strata.assist').close(buf)
    end
    text.close(document.copy)
  end
end

---Asks, and returns a function that waits. Of all the values, only EditorConfig's are of use here.
---@param item { uri: string }
---@return fun(timeout_ms: integer?): strata.Reply?
function M.ask_for_options(item)
  local query = vim.tbl_extend('error', item, { section = 'editorconfig' })
  return client.ask_ahead('strata/options', query)
end

---@param document strata.Document
---@param about_file strata.Reply?
---@return strata.Reply?
local function first_reply(document, about_file)
  if not about_file then
    text.announce(document.copy) -- The daemon cannot find this text on the disk.
  elseif about_file.result.languageId == document.item.languageId then
    return about_file
  end
  return M.ask_for_options(document.item)(M.OPEN_TIMEOUT_MS)
end

---Opens the buffer, or opens it anew if its name or language has changed. Its options are in
---place on return, unless the daemon is slow.
---@param buf integer
---@param about_file strata.Reply? what the daemon has just said of the file that was read
---@return strata.Document? nil if strata leaves the buffer alone
function M.open(buf, about_file)
  if not (vim.api.nvim_buf_is_loaded(buf) and buffer.is_served(buf)) then
    M.close(buf)
    return nil
  end

  local uri = uris.from_buffer(buf)
  local previous = documents[buf]
  local is_same_file = previous ~= nil and previous.item.uri == uri
  local earlier = is_same_file and previous and previous.language or nil
  local current = language.of(buf, earlier, about_file and about_file.result.languageId)
  local item = { uri = uri, languageId = current.id, isLanguageChosen = current.is_chosen }
  if previous and vim.deep_equal(previous.item, item) then
    return previous
  end

  -- Until the daemon has spoken, any file may be a settings file.
  local known = about_file and about_file.result or is_same_file and previous and previous.answer
  local is_whole = not known or digest.offers(known.options, 'settings')

  M.close(buf)
  client.start()
  local copy = text.open(buf, item, is_whole)
  local document = { item = item, language = current, copy = copy } ---@type strata.Document
  documents[buf] = document

  local reply = first_reply(document, about_file)
  if reply and reply.result then
    apply(buf, document, reply.result, reply.serial)
  else
    options.expect_late_answer(buf)
  end
  return document
end

---Sends what the daemon needs of a text that was reloaded, or is about to be written.
---@param document strata.Document
function M.refresh_text(document)
  if document.is_settings == false then
    text.send_head(document.copy)
  else
    text.send(document.copy)
  end
end

---The options for the buffer's present text, whose first line may have made it a script.
---@param buf integer
---@param document strata.Document
---@return strata.Options?
---@return boolean? trims_every_line
function M.options_for_write(buf, document)
  M.refresh_text(document)

  local reply = M.ask_for_options(document.item)()
  if not (reply and reply.result) then
    return document.options
  end

  if not document.answer then
    apply(buf, document, reply.result, reply.serial)
  end
  return editorconfig.options_in(buf, reply.result), reply.result.trimsEveryLine
end

---Gives the buffer's options to a window that has just begun to show it.
---@param buf integer
function M.show(buf)
  local document = documents[buf]
  if document and not buffer.is_served(buf) then
    M.close(buf)
  elseif document and document.options then
    options.show(buf, document.options, vim.api.nvim_get_current_win())
  end
end

---@param buf integer
function M.change_language(buf)
  local document = documents[buf]
  if not document then
    return
  end

  options.release(buf)
  if M.open(buf) ~= document then
    return
  end

  if document.options then
    options.apply(buf, document.options, vim.api.nvim_get_current_win())
  else
    options.expect_late_answer(buf)
  end
end

---Names a buffer in a query. One that is no file gets the user's own settings.
---@param buf integer
---@return table
function M.query(buf)
  local document = documents[buf]
  if not document then
    return vim.empty_dict()
  end

  text.announce(document.copy)
  return { uri = document.item.uri }
end

---Names the cursor's place in a query, and sends the text that gives it a meaning.
---@return table
function M.query_at_cursor()
  local document = documents[vim.api.nvim_get_current_buf()]
  if not document then
    return vim.empty_dict()
  end

  text.send(document.copy)
  return { uri = document.item.uri, position = buffer.cursor() }
end

---@param uri string?
---@return integer? buf
---@return strata.Document?
function M.find(uri)
  for buf, document in pairs(documents) do
    if document.item.uri == uri then
      return buf, document
    end
  end
  return nil
end

client.listen('strata/didChange', function(push, serial)
  local buf, document = M.find(push.uri)
  if push.id or not push.options or not buf or not document then
    return -- It is for an observer, or for a buffer that has closed.
  end

  -- Pushes wait for Neovim's main loop, so a reply can overtake one.
  if not buffer.is_served(buf) then
    M.close(buf)
  elseif serial > (document.serial or 0) then
    apply(buf, document, push, serial)
  end
end)

client.listen('connect', function()
  for buf, document in pairs(documents) do
    text.forget(document.copy)
    document.copy = text.open(buf, document.item, document.is_settings ~= false)
    text.announce(document.copy)
  end
end)

return M
