-- Evaluates each line from $TEST_SOCKET, a JSON string of Vim script, and replies in JSON.

local pending = ''

vim.fn.sockconnect('pipe', vim.env.TEST_SOCKET, {
  on_data = function(channel, data)
    pending = pending .. table.concat(data, '\n')
    if pending:sub(-1) == '\n' then
      local expression = vim.json.decode(pending)
      pending = ''
      vim.schedule(function()
        local ok, value = pcall(vim.fn.eval, expression)
        vim.fn.chansend(channel, vim.json.encode({ [ok and 'value' or 'error'] = value }) .. '\n')
      end)
    end
  end,
})
