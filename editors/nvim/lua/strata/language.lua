-- Names a buffer's language, and tells the user's choice from Neovim's guess. A file association
-- beats only a guess.

local buffer = require('strata.buffer')

local M = {}

---A buffer's language at one moment.
---@class strata.Language
---@field id string 'filetype', or empty if it is unknown
---@field is_chosen boolean
---@field last_set string where 'filetype' was set

---@param buf integer
---@param earlier strata.Language? what the same file had before
---@param guess string? the language that the daemon has found for the file
---@return strata.Language
function M.of(buf, earlier, guess)
  local filetype = vim.bo[buf].filetype
  local last_set = buffer.last_set(buf, 'filetype')

  -- "conf" is Neovim's guess for any unknown file with a # comment, CSON included.
  if filetype == '' or filetype == 'conf' then
    return { id = '', is_chosen = false, last_set = last_set }
  end

  local is_chosen
  if not earlier or earlier.id == '' then
    is_chosen = buffer.is_set_by_modeline('filetype', { buf = buf })
      or (filetype ~= guess and filetype ~= vim.filetype.match({ buf = buf }))
  else
    -- Setting it to Neovim's guess is a choice too.
    is_chosen = earlier.is_chosen or filetype ~= earlier.id or last_set ~= earlier.last_set
  end
  return { id = filetype, is_chosen = is_chosen, last_set = last_set }
end

return M
