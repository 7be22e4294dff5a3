-- Reads a file in its declared encoding, and converts only text whose encoding is known.

local buffer = require('strata.buffer')
local message = require('strata.message')

local M = {}

-- Spelled as 'fileencoding' reports them. iconv's own "sjis" reads a backslash as a yen sign.
local NAMES = {
  utf8 = 'utf-8',
  utf8bom = 'utf-8',
  utf16le = 'utf-16le',
  utf16be = 'utf-16',
  iso88591 = 'latin1',
  koi8r = 'koi8-r',
  koi8u = 'koi8-u',
  koi8ru = 'koi8-ru',
  koi8t = 'koi8-t',
  macroman = 'macroman',
  shiftjis = 'cp932',
  eucjp = 'euc-jp',
  euckr = 'euc-kr',
  gbk = 'cp936',
  gb2312 = 'euc-cn',
  gb18030 = 'gb18030',
  big5hkscs = 'big5-hkscs',
}

-- To look through more than this takes longer than to wait for the daemon.
local SHORT_BYTES = 64 * 1024

---How a buffer's text came from its file.
---@class strata.Reading
---@field path? string the file that was read
---@field is_known? boolean whether its encoding was more than a guess
---@field has_warned? boolean

local readings = {} ---@type table<integer, strata.Reading?> by buffer number
local lent ---@type { original: string, given: string }? 'fileencodings', during a read

---@param name string? the daemon's name for an encoding
---@return string?
local function neovim_name(name)
  if not name or NAMES[name] then
    return NAMES[name]
  end

  local code_page = name:match('^windows(%d+)$') or name:match('^cp(%d+)$')
  if code_page then
    return 'cp' .. code_page
  end
  local part = name:match('^iso8859(%d+)$')
  return part and 'iso-8859-' .. part
end

---@param path string?
---@return string empty if there is no such file
local function bytes_of(path)
  local file = path and io.open(path, 'rb')
  if not file then
    return ''
  end

  local bytes = file:read('*a')
  file:close()
  return bytes or ''
end

---@param path string?
---@return boolean
local function is_ascii(path)
  local bytes = bytes_of(path)
  local _, ascii_length = bytes:find('^[\1-\127]*')
  return ascii_length == #bytes
end

---Whether a read gives the same text in any declared encoding, as far as is quick to tell.
---@param path string
---@return boolean
function M.is_short_ascii(path)
  local file = vim.uv.fs_stat(path)
  return file ~= nil and file.type == 'file' and file.size <= SHORT_BYTES and is_ascii(path)
end

---@param text string
---@param from string
---@param to string
---@return boolean
local function survives(text, from, to)
  local converted = vim.iconv(text, from, to)
  return converted ~= nil and vim.iconv(converted, to, from) == text
end

---Whether reading and writing the file in this encoding gives the same bytes.
---@param path string
---@param encoding string
---@return boolean
local function is_valid_in(path, encoding)
  if encoding == 'utf-8' then
    return true -- Neovim checks this one as it reads.
  end

  local bytes = bytes_of(path)
  if vim.startswith(encoding, 'utf-16') then
    -- Nearly any bytes pass for UTF-16, but real text has a NUL in each line end.
    local with_byte_order = encoding == 'utf-16' and 'utf-16be' or encoding
    return bytes:find('%z') ~= nil and survives(bytes, with_byte_order, 'utf-8')
  end
  return survives(bytes, encoding, 'utf-8')
end

local function restore_fileencodings()
  if lent and vim.go.fileencodings == lent.given then
    vim.go.fileencodings = lent.original
  end
  lent = nil
end

---Makes the read that is about to start try the declared encoding first.
---@param buf integer
---@param options strata.Options
function M.before_read(buf, options)
  restore_fileencodings()

  local encoding = neovim_name(options.encoding or options.defaultEncoding)
  if not encoding or not is_valid_in(vim.api.nvim_buf_get_name(buf), encoding) then
    return
  end

  local original = vim.go.fileencodings
  local first = 'ucs-bom,' .. encoding
  lent = { original = original, given = original == '' and first or first .. ',' .. original }
  vim.go.fileencodings = lent.given
  vim.schedule(restore_fileencodings) -- A read that fails has no BufReadPost.
end

---Gives ASCII text that was just read the encoding that `before_read` would have.
---@param buf integer
---@param options strata.Options
function M.name_ascii(buf, options)
  local encoding = neovim_name(options.encoding or options.defaultEncoding)
  if not encoding or encoding == vim.bo[buf].fileencoding then
    return
  end

  local is_overruled = vim.bo[buf].binary
    or vim.v.cmdarg:find('++enc', 1, true)
    or buffer.is_set_by_modeline('fileencoding', { buf = buf })
  if not is_overruled and is_valid_in(vim.api.nvim_buf_get_name(buf), encoding) then
    local was = { modifiable = vim.bo[buf].modifiable, modified = vim.bo[buf].modified }
    vim.bo[buf].modifiable = true
    vim.bo[buf].fileencoding = encoding
    vim.bo[buf].modified = was.modified
    vim.bo[buf].modifiable = was.modifiable
  end
end

---Notes how sure the reading is, and says so if the declared encoding did not fit.
---@param buf integer
---@param options strata.Options? what `before_read` got, if the daemon answered in time
function M.after_read(buf, options)
  restore_fileencodings()

  local reading = { path = vim.api.nvim_buf_get_name(buf) } ---@type strata.Reading
  readings[buf] = reading
  if vim.bo[buf].bomb then
    reading.is_known = true
    return
  end
  if not options then
    return
  end

  local declared = neovim_name(options.encoding or options.defaultEncoding)
  reading.is_known = vim.bo[buf].fileencoding == (declared or 'utf-8')

  local was_overruled = vim.bo[buf].binary or vim.v.cmdarg:find('++enc', 1, true)
  if declared and not (reading.is_known or was_overruled or is_ascii(reading.path)) then
    reading.has_warned = true
    local name = vim.fs.basename(reading.path)
    message.warn(('%s is not valid %s, so it keeps its own encoding'):format(name, declared))
  end
end

---@param buf integer
---@param encoding string
---@return boolean
local function can_hold(buf, encoding)
  if vim.startswith(encoding, 'utf-') then
    return true
  end

  local text = table.concat(vim.api.nvim_buf_get_lines(buf, 0, -1, true), '\n')
  return survives(text, 'utf-8', encoding)
end

---@param buf integer
---@param name string the daemon's name for the encoding
---@param encoding string
---@param is_new boolean whether the file has no text yet
local function set(buf, name, encoding, is_new)
  if not can_hold(buf, encoding) then
    if vim.bo[buf].fileencoding == encoding then
      vim.bo[buf].fileencoding = 'utf-8'
    end
    message.warn(('%s cannot hold this text; not converted to it'):format(encoding))
    return
  end

  if not vim.startswith(encoding, 'utf-16') then
    vim.bo[buf].bomb = name == 'utf8bom'
  elseif is_new or vim.bo[buf].fileencoding ~= encoding then
    vim.bo[buf].bomb = true
  end
  vim.bo[buf].fileencoding = encoding
end

---Chooses the encoding of the write that is about to start.
---@param buf integer
---@param options strata.Options
function M.before_write(buf, options)
  local name = options.encoding or options.defaultEncoding
  local encoding = neovim_name(name)
  if not name or not encoding then
    return
  end

  local reading = readings[buf] or {}
  readings[buf] = reading
  local is_current = vim.bo[buf].fileencoding == encoding
  local is_new = not reading.path or vim.fn.getfsize(reading.path) <= 0
  if is_new and vim.api.nvim_buf_get_offset(buf, vim.api.nvim_buf_line_count(buf)) <= 1 then
    return -- An empty file stays empty, without a byte-order mark.
  end

  if not options.encoding then
    -- Without the default, an ASCII file would have been UTF-8, which holds any text.
    local has_outgrown = is_current and not can_hold(buf, encoding) and is_ascii(reading.path)
    if is_new or has_outgrown then
      set(buf, name, encoding, is_new)
    end
  elseif reading.is_known or is_current or is_ascii(reading.path) then
    reading.is_known = true
    set(buf, name, encoding, is_new)
  elseif not reading.has_warned then
    reading.has_warned = true
    message.warn(('not converted to %s, as the encoding that was read is a guess'):format(encoding))
  end
end

---Says that the user has named the buffer's encoding, so it is no guess.
---@param buf integer
function M.vouch_for(buf)
  if readings[buf] then
    readings[buf].is_known = true
  end
end

---@param buf integer
function M.forget(buf)
  readings[buf] = nil
end

return M
