-- Mends a Haskell package with Neovim's own commands, and writes what it was shown on the way.

local function await(what, has_happened)
  assert(vim.wait(60000, has_happened), "no " .. what)
end

local function say(text) io.write(text, "\n") end

local function go(pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern, "c") > 0, pattern)
end

local function change(what, command)
  local before = vim.b.changedtick
  command()
  await(what, function() return vim.b.changedtick ~= before end)
end

local function act(pattern, title)
  go(pattern)
  vim.ui.select = function(items, options, choose)
    choose(vim.tbl_filter(function(item) return options.format_item(item) == title end, items)[1])
  end
  change(title, vim.lsp.buf.code_action)
end

local function ask(method, params)
  return select(2, next(vim.lsp.buf_request_sync(0, method, params or vim.lsp.util.make_position_params(), 60000))).result
end

vim.o.hidden = true
vim.cmd("edit Main.hs")
await("diagnostics", function() return #vim.diagnostic.get(0) > 0 end)
say(vim.split(vim.diagnostic.get(0)[1].message, "\n")[1])
act("sortOn", "Add `import Data.List (sortOn)`")
act("^ranked", "Write the inferred signature")

go("fromMay")
local params = vim.lsp.util.make_position_params()
params.position.character = params.position.character + #"fromMay"
local item = ask("textDocument/completion", params).items[1]
vim.lsp.util.apply_text_edits({ item.textEdit, unpack(item.additionalTextEdits) }, vim.fn.bufnr(), "utf-16")
vim.cmd([[$s/$/ 0 _/]])
act("_$", "Fill the hole with `Nothing`")
await("end of the diagnostics", function() return #vim.diagnostic.get(0) == 0 end)

go("weight")
say(ask("textDocument/hover").contents.value)
say(#ask("textDocument/references", vim.tbl_extend("keep", vim.lsp.util.make_position_params(), {
  context = { includeDeclaration = true },
})) .. " references")
say(ask("workspace/symbol", { query = "larg" })[1].name)
vim.lsp.buf.definition()
await("jump", function() return vim.fn.expand("%:t") == "Size.hs" end)
say(vim.fn.getline("."))
act("^weight Small", "Add the missing equation")
go("^weight")
change("rename", function() vim.lsp.buf.rename("grams") end)
