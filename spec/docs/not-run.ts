/** The blocks that examples.spec.ts does not check, each with the reason. */
export const notRun = {
  "README.md#bridgeflow sh": "It reinstalls this checkout, and runs these very tests",
  "README.md#bridgeflow sh 2": "It downloads the dependencies; test:platforms tries both installs",
  "CONTRIBUTING.md#contributing sh": "It runs a part of this suite again",
  "docs/architecture.md#architecture text": "It is a diagram",
  "docs/cli.md#the-checks text": "It is two lines of a bridge",
  "docs/deployment.md#deployment sh": "It listens beyond loopback, and needs Redis",
  "docs/deployment.md#in-your-own-server ts": "It needs Redis; test:services covers both functions",
  "docs/editors.md#vs-code sh": "It needs VS Code, and downloads packages",
  "docs/editors.md#vs-code json": "It is a setting of VS Code",
  "docs/editors.md#neovim sh": "It writes to the user's own Neovim set-up",
  "docs/editors.md#neovim lua": "It is a setting of Neovim",
  "docs/editors.md#helix toml": "It is a setting of Helix",
  "docs/serve.md#federation graphql": "Its directives are imported; the command after it loads it",
  "docs/performance.md#performance sh": "It takes minutes, and needs an idle machine",
};
