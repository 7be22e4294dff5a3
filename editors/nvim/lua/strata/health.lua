-- :checkhealth strata

local client = require('strata.client')

local M = {}

function M.check()
  vim.health.start('strata')
  local path = vim.fn.exepath(client.executable())
  if path == '' then
    vim.health.error(('cannot find `%s`'):format(client.executable()), 'Put it on PATH, or set g:strata_executable.')
    return
  end
  vim.health.ok('found ' .. path)
  if pcall(client.request, 'strata/get', { key = 'editor.tabLength' }) then
    vim.health.ok('the daemon answers')
  else
    vim.health.error('the daemon does not answer', 'Run `strata doctor`, and read ' .. vim.lsp.get_log_path())
  end
end

return M
