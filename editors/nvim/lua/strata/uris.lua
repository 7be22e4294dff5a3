-- Converts between file names and URIs. Neovim's own functions know drives, but not network shares.

local M = {}

---Elsewhere, a name that starts with two slashes is a local one.
---@return boolean
local function has_shares()
  return vim.fn.has('win32') == 1
end

---@param path string
---@return boolean
local function is_on_share(path)
  return has_shares() and path:find('^[\\/][\\/]') ~= nil
end

---@param byte string
---@return string
local function escape(byte)
  return ('%%%02X'):format(byte:byte())
end

---@param path string absolute
---@return string
function M.from_path(path)
  if is_on_share(path) then
    return 'file:' .. vim.uri_encode((path:gsub('\\', '/')))
  elseif has_shares() then
    return vim.uri_from_fname(path)
  end
  -- Loading vim.uri would slow the start.
  return 'file://' .. path:gsub('[^A-Za-z0-9/._~-]', escape)
end

---@param buf integer
---@return string
function M.from_buffer(buf)
  return M.from_path(vim.api.nvim_buf_get_name(buf))
end

---@param uri string
---@return string
function M.to_path(uri)
  local share = has_shares() and uri:match('^file:(//[^/].*)')
  if share then
    return (vim.uri_decode(share):gsub('/', '\\'))
  end
  return vim.uri_to_fname(uri)
end

return M
