-- Drives `atx lsp` from Neovim, set up by the lines of the manual. It runs in the crate that the test has made.

local manual = table.concat(vim.fn.readfile(vim.env.MANUAL), "\n")
assert(loadstring(manual:match("```lua\n(.-)```")))()
vim.cmd("filetype on | edit templates/page.html.at")

local function wait_for(what, holds)
  assert(vim.wait(600000, holds, 20), "still waiting for " .. what)
end
local function messages()
  local shown = vim.tbl_map(function(found)
    return ("%d:%d %s"):format(found.lnum + 1, found.col + 1, found.message)
  end, vim.diagnostic.get(0))
  return table.concat(shown, "\n")
end
local function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n")
end
local function type_in(lines, row, column)
  vim.api.nvim_buf_set_lines(0, 0, -1, true, lines)
  vim.api.nvim_win_set_cursor(0, { row or 1, column or 0 })
end

wait_for("the server", function() return #vim.lsp.get_clients({ bufnr = 0 }) == 1 end)
local client = vim.lsp.get_clients()[1]
local function ask(method)
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  return assert(client:request_sync("textDocument/" .. method, params, 60000, vim.api.nvim_get_current_buf())).result
end

type_in({ "🙂 @for (user in users) {@user. " }, 1, 33)
assert(ask("completion")[1].label == "name")
wait_for("an error", function() return messages():match("never closed") end)

type_in({ "🙂 @titel" }, 1, 7)
wait_for("a misspelt field", function() return messages():match("^1:7 `Page` has no field `titel`") end)
vim.lsp.buf.code_action({ apply = true })
wait_for("the fix", function() return text() == "🙂 @title" end)
assert(ask("hover").contents.value:match("In the tab.*Escaped here as text"))
assert(ask("definition").uri:match("src/lib.rs$"))

type_in({ "@let(n=1)", "@if(n){", "@n", "}" }, 3, 1)
vim.lsp.buf.rename("count")
wait_for("the rename", function() return text():match("@count") end)
vim.lsp.buf.format({ timeout_ms = 60000 })
assert(text() == "@let(count = 1)\n@if (count) {\n  @count\n}", text())

type_in({ "<h1>@title</h1>", "<p>@title @users</p>" })
vim.cmd("write")
wait_for("rustc", function() return messages():match("^2:12 .*cannot print") end)
type_in({ "@title" })
wait_for("no errors", function() return messages() == "" end)
print("all is well")
