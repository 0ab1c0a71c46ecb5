-- Starts oxyacc's language server for grammars and lexers. It needs Neovim 0.7 or later.
local config = { name = "oxyacc", cmd = { "oxyacc", "lsp" }, init_options = { checkOnSave = false } }
local client

vim.api.nvim_create_autocmd("FileType", {
  pattern = { "yacc", "lex" },
  callback = function()
    if vim.lsp.start then
      vim.lsp.start(config)
    else
      client = client or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(0, client)
    end
  end,
})
