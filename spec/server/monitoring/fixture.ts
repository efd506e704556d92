import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { startCli, useScratchFolder } from "../../support/cli.js";
import { until, whenServing } from "../../support/serve.js";
import { startUpstream } from "../../support/upstream.js";

export const urlOf = (name) => pathToFileURL(createRequire(import.meta.url).resolve(name)).href;

const filesFor = (origin) => ({
  "api.graphql": `
    type Item { n: Int, next: Item }
    type Query { pid: Int, item(path: String = "/item"): Item, shared: Item }`,
  "api.bridge": `version 1.5
    tool api from std.httpCall { .baseUrl = "${origin}" }
    bridge Query.pid { with pid  with output as o  o <- pid }
    bridge Query.item {
      with api  with input as i  with context  with output as o
      api.path <- i.path
      api.headers.authorization <- context.headers.authorization
      o.n <- api.n
    }
    bridge Item.next { with api  with output as o  api.path = "/next"  o.n <- api.n }
    bridge Query.shared {
      with api  with context  with output as o
      api.path = "/shared"
      api.cache = 60
      api.headers.traceparent <- context.headers.traceparent
      o.n <- api.n
    }`,
  "tools.mjs": "export const pid = () => process.pid;",
});

/** Gives each test an upstream, a folder of bridges that call it, and the means to serve them. */
export function useMonitoredGateway() {
  const folder = useScratchFolder();
  const children = [];
  const gateway = {
    folder,
    spawn(flags = [], env = {}) {
      const args = ["serve", ".", "--tools", "tools.mjs", "--port", "0", ...flags];
      children.push(startCli(args, { cwd: folder.path, env }));
      return children.at(-1);
    },
    start: (flags, env) => whenServing(gateway.spawn(flags, env)),
  };
  beforeEach(async () => {
    gateway.upstream = await startUpstream(({ url }) =>
      url === "/broken" ? { status: 503, json: { reason: "down" } } : { json: { n: 1 } },
    );
    folder.write(filesFor(gateway.upstream.url));
  });
  afterEach(async () => {
    for (const child of children.splice(0)) child.kill("SIGKILL");
    await gateway.upstream.close();
  });
  return gateway;
}

/** Follows a process that logs JSON. A line that is anything else fails the test. */
export async function jsonLogOf(child) {
  let text = "";
  child.stderr.setEncoding("utf8").on("data", (chunk) => (text += chunk));
  const lines = () =>
    text
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const first = await until(() => lines().find(({ msg }) => msg.startsWith("Serving")));
  return { lines, url: first.msg.split(" ").at(-1) };
}

export const scrape = async (server) => (await fetch(new URL("/metrics", server.url))).text();
