// Some pages take it that the reader has a checkout, with the example APIs running.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { startLibraryApi } from "../../examples/library/api.js";
import { startShopApi } from "../../examples/shop/api.js";
import { projectRoot } from "../support/cli.js";
import { startServe } from "../support/serve.js";

export const walkthroughs = [
  "README.md",
  "docs/guide.md",
  "docs/openapi.md",
  "docs/contracts.md",
  "docs/testing.md",
];

/** Each page that goes on with the files of another. */
export const buildsOn = {
  "docs/testing.md": "README.md",
  "docs/embedding.md": "docs/serve.md",
  "docs/observability.md": "docs/serve.md",
};

export function useExampleApis(folder) {
  const starters = { LIBRARY_URL: startLibraryApi, SHOP_URL: startShopApi };
  for (const [variable, start] of Object.entries(starters)) {
    let api;
    before(async () => {
      api = await start(() => {});
      process.env[variable] = api.url;
    });
    after(() => {
      delete process.env[variable];
      return api.close();
    });
  }
  before(() =>
    symlinkSync(join(projectRoot, "examples"), join(folder.path, "examples"), "junction"),
  );
}

/**
 * Gives a function that sends a query block to the last `serve` command before it on its page.
 * It keeps cookies, as the reader's browser does.
 */
export function useQueries(folder, blocks) {
  const servers = new Map();
  const cookies = new Map();
  after(() => Promise.all([...servers.values()].map((server) => server.stop())));

  return async (block) => {
    const earlier = blocks.slice(0, blocks.indexOf(block));
    const command = earlier.findLast(({ text }) => text.startsWith("bridgeflow serve ")).text;
    if (!servers.has(command)) {
      const args = command.trim().split(" ").slice(2).map(expanded);
      servers.set(command, await startServe(args, { cwd: folder.path }));
    }
    const headers = { cookie: [...cookies.values()].join("; ") };
    const response = await servers.get(command).post({ query: block.text }, { headers });
    for (const line of response.headers.getSetCookie()) {
      cookies.set(line.split("=")[0], line.split(";")[0]);
    }
    return response.text();
  };
}

function expanded(word) {
  return word.replace(/^"\$(\w+)"$/, (_, name) => process.env[name]);
}
