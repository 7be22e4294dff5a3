-- What Neovim knows of a buffer: whether strata may touch it, and who set an option.

local M = {}

local MAX_BYTES = 16 * 1024 * 1024

-- The script id that Neovim records for an option that a modeline set.
local MODELINE = -1

---@param path string
---@return boolean
local function is_excluded(path)
  local patterns = vim.g.strata_exclude or {}
  if type(patterns) == 'string' then
    patterns = { patterns }
  end

  for _, pattern in ipairs(patterns) do
    -- As in :autocmd, a pattern without a slash is for the name alone.
    local subject = pattern:find('/') and path or vim.fs.basename(path)
    local expanded = pattern:gsub('^~/', function()
      return vim.fs.normalize('~') .. '/'
    end)
    if vim.fn.match(subject, '\\C' .. vim.fn.glob2regpat(expanded)) >= 0 then
      return true
    end
  end
  return false
end

---@param buf integer
---@param path string
---@return boolean
local function has_opted_out(buf, path)
  local disable = vim.b[buf].strata_disable
  return (disable and disable ~= 0) or vim.b[buf].editorconfig == false or is_excluded(path)
end

---@param path string
---@return boolean
local function is_folder_or_huge(path)
  local file = vim.uv.fs_stat(path)
  return file ~= nil and (file.type == 'directory' or file.size > MAX_BYTES)
end

---Whether the buffer holds a local text file that the user has not kept from strata.
---@param buf integer
---@return boolean
function M.is_served(buf)
  local path = vim.api.nvim_buf_get_name(buf)
  return vim.bo[buf].buftype == ''
    and not vim.bo[buf].binary
    and path ~= ''
    and not path:find('^%a[%w+.-]*://')
    and not has_opted_out(buf, path)
    and not is_folder_or_huge(path)
    and vim.api.nvim_buf_get_offset(buf, vim.api.nvim_buf_line_count(buf)) <= MAX_BYTES
end

---@param name string
---@param place vim.api.keyset.option
---@return boolean
function M.is_set_by_modeline(name, place)
  return vim.api.nvim_get_option_info2(name, place).last_set_sid == MODELINE
end

---Where an option was last set. It changes even when a :set repeats the option's value.
---@param buf integer
---@param name string
---@return string
function M.last_set(buf, name)
  local info = vim.api.nvim_get_option_info2(name, { buf = buf })
  return ('%d:%d'):format(info.last_set_sid, info.last_set_linenr)
end

---@return lsp.Position
function M.cursor()
  return { line = vim.fn.line('.') - 1, character = vim.fn.col('.') - 1 }
end

return M
