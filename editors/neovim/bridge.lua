-- Starts the Bridge language server for .bridge files. Copy it to ~/.config/nvim/plugin/.
local client_id

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = "*.bridge",
  callback = function(event)
    local config = {
      name = "bridgeflow",
      cmd = vim.g.bridgeflow_command or { "npx", "--no", "--", "bridgeflow", "lsp" },
      root_dir = vim.fn.getcwd(),
    }
    vim.bo[event.buf].filetype = "bridge"
    vim.bo[event.buf].commentstring = "# %s"
    if vim.lsp.start then
      vim.lsp.start(config, { bufnr = event.buf })
    else -- Neovim 0.7
      client_id = client_id or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(event.buf, client_id)
      vim.bo[event.buf].omnifunc = "v:lua.vim.lsp.omnifunc"
    end
  end,
})
