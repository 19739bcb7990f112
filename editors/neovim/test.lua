-- Drives the server from Neovim's own client, with its defaults. It needs Neovim 0.11 or later:
-- nvim --headless -u NONE -c 'luafile editors/neovim/test.lua'
-- PWSH_ANALYZER names the binary.

local LOAD = ". $PSScriptRoot/lib.ps1"
local root, messages

local function equal(got, wanted)
  assert(vim.deep_equal(got, wanted), vim.inspect(got) .. " is not " .. vim.inspect(wanted))
end

local function soon(get, wanted)
  vim.wait(30000, function()
    return vim.deep_equal(get(), wanted)
  end, 10)
  equal(get(), wanted)
end

local function write(files)
  for name, bytes in pairs(files) do
    local file = assert(io.open(root .. "/" .. name, "wb"))
    file:write(bytes)
    file:close()
  end
end

-- The bytes of each script.
local function on_disk()
  local files = {}
  for name in vim.fs.dir(root) do
    if name ~= ".git" then
      local file = assert(io.open(root .. "/" .. name, "rb"))
      files[name] = file:read("*a")
      file:close()
    end
  end
  return files
end

local function edit(name, line, column)
  vim.cmd.edit(vim.fn.fnameescape(root .. "/" .. name))
  soon(function()
    return #vim.lsp.get_clients({ bufnr = 0 })
  end, 1)
  vim.api.nvim_win_set_cursor(0, { line, column })
end

local function rename_and_save(name)
  vim.lsp.buf.rename(name)
  soon(function()
    return vim.bo.modified
  end, true)
  vim.cmd("silent wall")
end

local function utf16(text)
  return "\255\254" .. text:gsub(".", "%0\0")
end

local tests = {}

function tests.everyday_features()
  local main = '. "$PSScriptRoot/my [é] lib.ps1"\n'
  write({ ["my [é] lib.ps1"] = "function Get-Size { 1 }\n", ["main.ps1"] = main .. "if('😀'){Get-Size}\n" })
  edit("main.ps1", 2, 13)
  local client = vim.lsp.get_clients({ bufnr = 0 })[1]
  local place = vim.lsp.util.make_position_params(0, client.offset_encoding)
  local found = client:request_sync("textDocument/definition", place, 30000, 0).result
  equal(found[1].range.start, { line = 0, character = 9 })
  rename_and_save("Get-Bulk")
  vim.lsp.buf.format({ timeout_ms = 30000 })
  vim.cmd("silent write")
  equal(on_disk(), {
    ["my [é] lib.ps1"] = "function Get-Bulk { 1 }\n",
    ["main.ps1"] = main .. "if ('😀') { Get-Bulk }\n",
  })

  vim.api.nvim_buf_set_lines(0, -1, -1, false, { "$a = (" })
  soon(function()
    local first = vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })[1]
    return first and { first.code, first.lnum }
  end, { "ParseError", 2 })
end

function tests.closed_files_keep_their_bytes()
  local function files(name)
    return {
      ["lib.ps1"] = "function " .. name .. " { 1 }\n",
      ["ansi.ps1"] = LOAD .. "\r\n# \128 \150 caf\233\r\n" .. name .. " '\233'\r\n",
      ["mark.ps1"] = "\239\187\191" .. LOAD .. "; '😀'; " .. name .. "\r\n",
      ["return.ps1"] = LOAD .. "\r\r\n" .. name .. "\r\nRemove-Item x\r\n",
      ["wide.ps1"] = utf16(LOAD .. "\r\n" .. name .. "\r\n"),
      ["one.ps1"] = LOAD .. "\n" .. name .. " 1\n",
    }
  end
  write(files("Get-Size"))
  assert(vim.uv.fs_link(root .. "/one.ps1", root .. "/hard.ps1"))
  assert(vim.uv.fs_symlink("one.ps1", root .. "/soft.ps1"))
  edit("lib.ps1", 1, 12)
  rename_and_save("Get-Bulkiness")
  local wanted = files("Get-Bulkiness")
  wanted["hard.ps1"], wanted["soft.ps1"] = wanted["one.ps1"], wanted["one.ps1"]
  equal(on_disk(), wanted)
end

function tests.a_file_that_would_be_garbled_is_named()
  local files = { ["lib.ps1"] = "function Get-Size { 1 }\n", ["ansi.ps1"] = LOAD .. "\n'\128 \150'; Get-Size\n" }
  write(files)
  edit("lib.ps1", 1, 12)
  vim.lsp.buf.rename("Get-Bulk")
  soon(function()
    return table.concat(messages):find("ansi.ps1 is saved in windows-1252", 1, true) ~= nil
  end, true)
  vim.cmd("silent wall")
  equal(on_disk(), files)
end

vim.cmd("filetype on")
vim.o.swapfile = false
vim.notify = function(message)
  table.insert(messages, message)
end
vim.lsp.config("pwsh_analyzer", {
  cmd = { vim.env.PWSH_ANALYZER, "server" },
  filetypes = { "ps1" },
  root_markers = { ".git" },
})
vim.lsp.enable("pwsh_analyzer")

local passed, failed = 0, 0
for name, test in vim.spairs(tests) do
  root, messages = vim.fn.tempname(), {}
  vim.fn.mkdir(root .. "/.git", "p")
  local has_passed, reason = pcall(test)
  if has_passed then
    passed = passed + 1
  else
    failed = failed + 1
    io.stdout:write(("\n%s: %s\n%s\n"):format(name, reason, table.concat(messages, "\n")))
  end
  vim.cmd("silent %bwipeout!")
  vim.fn.delete(root, "rf")
end
io.stdout:write(("\nneovim: %d passed, %d failed\n"):format(passed, failed))
vim.cmd(failed == 0 and "qall!" or "cquit!")
