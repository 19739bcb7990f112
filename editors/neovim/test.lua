-- Drives the server from Neovim's own client: nvim --headless -u NONE -c 'luafile editors/neovim/test.lua'
-- PWSH_ANALYZER names the binary.

local root = vim.fn.tempname()

local function equal(got, wanted)
  assert(vim.deep_equal(got, wanted), vim.inspect(got) .. " is not " .. vim.inspect(wanted))
end

local function soon(get, wanted)
  vim.wait(30000, function()
    return vim.deep_equal(get(), wanted)
  end, 10)
  equal(get(), wanted)
end

local function lines(name)
  return vim.api.nvim_buf_get_lines(vim.fn.bufadd(root .. "/" .. name), 0, -1, false)
end

local function test()
  vim.o.hidden, vim.o.swapfile, vim.o.expandtab, vim.o.shiftwidth, vim.o.tabstop = true, false, true, 4, 4
  vim.fn.mkdir(root, "p")
  vim.fn.writefile({ "function Get-Size { 1 }" }, root .. "/my [é] lib.ps1")
  vim.fn.writefile({ '. "$PSScriptRoot/my [é] lib.ps1"', "if('😀'){Get-Size}" }, root .. "/main.ps1")
  vim.cmd("edit " .. vim.fn.fnameescape(root .. "/main.ps1"))
  local id = vim.lsp.start_client({ cmd = { vim.env.PWSH_ANALYZER, "server" }, root_dir = root })
  vim.lsp.buf_attach_client(0, id)
  local client = vim.lsp.get_client_by_id(id)
  soon(function()
    return client.initialized
  end, true)

  local function ask(method, params)
    local response = client.request_sync("textDocument/" .. method, params, 30000, 0)
    return assert(response.result, vim.inspect(response))
  end

  vim.api.nvim_win_set_cursor(0, { 2, 13 })
  equal(ask("definition", vim.lsp.util.make_position_params(0, "utf-16"))[1].range.start, { line = 0, character = 9 })
  vim.lsp.buf.rename("Get-Bulk")
  soon(function()
    return { lines("main.ps1")[2], lines("my [é] lib.ps1")[1] }
  end, { "if('😀'){Get-Bulk}", "function Get-Bulk { 1 }" })

  local edits = ask("formatting", vim.lsp.util.make_formatting_params())
  vim.lsp.util.apply_text_edits(edits, vim.api.nvim_get_current_buf(), "utf-16")
  equal(lines("main.ps1")[2], "if ('😀') { Get-Bulk }")

  vim.api.nvim_buf_set_lines(0, -1, -1, false, { "$a = (" })
  soon(function()
    local first = vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })[1]
    return first and { first.code or first.user_data.lsp.code, first.lnum }
  end, { "ParseError", 2 })
end

local passed, reason = pcall(test)
vim.fn.delete(root, "rf")
io.stdout:write(passed and "\nneovim: 1 passed, 0 failed\n" or "\n" .. reason .. "\nneovim: 0 passed, 1 failed\n")
vim.cmd(passed and "qall!" or "cquit!")
