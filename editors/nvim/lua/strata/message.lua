-- Tells the user things that they did not ask for, without a hit-enter prompt.

local M = {}

---@param text string
function M.warn(text)
  local line = 'strata: ' .. text:gsub('%s*\n%s*', ' ')
  vim.schedule(function()
    vim.cmd('redraw')
    if vim.fn.strdisplaywidth(line) <= vim.v.echospace then
      vim.notify(line, vim.log.levels.WARN)
    else
      -- Unlike vim.notify, :echomsg shortens a long line and keeps it whole in :messages.
      vim.cmd('echohl WarningMsg | echomsg ' .. vim.fn.string(line) .. ' | echohl None')
    end
  end)
end

return M
