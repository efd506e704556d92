import { once } from "node:events";
import { createServer } from "node:http";
import { loadGateway } from "../../lib/node.js";
import { bridge, bridgeFile, ISSUER, SECRET, SILENT } from "../gateway/access/support.js";
import { posting } from "../gateway/fixture.js";
import { useScratchFolder } from "../support/cli.js";
import { startServe, until } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";
import { CLIENTS, record } from "./clients.js";

const SCHEMA = `
  scalar JSON
  type Order { state: String, margin: Int @policy(policies: [["isAllowed"]]) }
  type Query {
    feeds: Int @public
    pid: Int @public
    hasLoadedWs: Boolean @public
    me: String @public
    headers: JSON @public
    echo(it: ID): ID @public
  }
  type Mutation { emit(events: JSON): Int @public, save: String @public }
  type Subscription {
    state(id: ID): String @poll(seconds: 0.02) @public
    daily: String @poll(seconds: 86400) @public
    mine: String @poll(seconds: 0.02) @authenticated
    order: Order @poll(seconds: 0.02) @authenticated
    guardedState: String @poll(seconds: 0.02) @policy(policies: [["isAllowed"]])
    feed: JSON @public
    guardedFeed: JSON @policy(policies: [["isAllowed"]])
    lookedUp: String @public
    slowStart: String @public
    count(to: Int!, padding: Int): JSON @public
  }`;

const calling = (path) => [
  "with std.httpCall as api",
  "with context as c",
  "api.baseUrl <- c.env.UPSTREAM",
  `api.path = "${path}"`,
];
const asUser = (path) => [...calling(path), "api.user <- c.auth.sub"];
const ofEvent = (field) => bridge(`Subscription.${field}`, "with parent as e", "o <- e.value");
const withInput = (lines, ...wires) => ["with input as i", ...lines, ...wires];

const bridgesSaying = (prefix) =>
  bridgeFile([
    "bridge Query.feeds with feeds\n",
    "bridge Query.pid with pid\n",
    "bridge Query.hasLoadedWs with hasLoadedWs\n",
    "bridge Mutation.emit with emit\n",
    bridge("Query.me", "with context as c", "o <- c.auth?.sub"),
    bridge("Query.headers", "with context as c", "o <- c.headers"),
    bridge("Query.echo", "with input as i", "o <- i.it"),
    bridge("Mutation.save", ...calling("/save"), 'api.method = "POST"', "o <- api.state"),
    bridge("__Policy.isAllowed", ...asUser("/policy"), "o <- api.isAllowed"),
    bridge(
      "Subscription.state",
      ...withInput(calling("/state"), "api.id <- i.id", `o <- "${prefix}{api.state}"`),
    ),
    bridge("Subscription.daily", ...calling("/state"), "o <- api.state"),
    bridge("Subscription.mine", ...asUser("/state"), "o <- api.state"),
    bridge("Subscription.order", ...calling("/state"), "o.state <- api.state", "o.margin = 7"),
    bridge("Subscription.guardedState", ...calling("/state"), "o <- api.state"),
    ...["feed", "guardedFeed", "lookedUp"].map((it) => `bridge __Subscribe.${it} with feed\n`),
    "bridge __Subscribe.count with count\n",
    bridge("__Subscribe.slowStart", ...calling("/start"), "o <- api.events"),
    ...["feed", "guardedFeed", "count", "slowStart"].map(ofEvent),
    bridge(
      "Subscription.lookedUp",
      "with parent as e",
      ...calling("/state"),
      "api.id <- e.value",
      "o <- api.state",
    ),
  ]);

const TOOLS = `
  import { EventEmitter, getEventListeners, on } from "node:events";
  import { createRequire } from "node:module";
  const { cache } = createRequire(import.meta.url);
  export const hasLoadedWs = () => Object.keys(cache).some((it) => it.endsWith("websocket-server.js"));
  export const pid = () => process.pid;
  const source = new EventEmitter().setMaxListeners(0);
  let counting = 0;
  export const feeds = () => getEventListeners(source, "event").length + counting;
  // Or each look of a waiting test would count towards its upstreamRateLimit.
  feeds.bridge = { sync: true };
  export function emit({ events }) {
    for (const event of events) source.emit("event", event);
    return events.length;
  }
  // Only its signal ends its wait for an event.
  export function feed(_input, { signal }) {
    const events = on(source, "event", { signal });
    return (async function* () {
      for await (const [value] of events) {
        if (value === "end") return;
        if (value === "break") throw new Error("a secret");
        yield value === "fail" ? new Error("a secret") : { value };
      }
    })();
  }
  export async function* count({ to, padding }) {
    counting++;
    try {
      for (let n = 0; n < to; n++) yield { value: padding ? "x".repeat(padding) : n };
    } finally {
      counting--;
    }
  }`;

const flagOf = (name) => `--${name.replace(/[A-Z]/g, (it) => `-${it.toLowerCase()}`)}`;

/** An upstream whose `state` a test sets, and gateways of it. All end with the test. */
export function useLive() {
  const folder = useScratchFolder();
  const cleanUps = [];
  const live = { serve, mount, viaFetch, cleanUps };

  beforeEach(async () => {
    folder.write({ "api.graphql": SCHEMA, "api.bridge": bridgesSaying(""), "tools.mjs": TOOLS });
    Object.assign(live, { state: "new", denied: [], answer: undefined });
    live.upstream = await startUpstream(async ({ url }) => {
      const { pathname, searchParams } = new URL(url, "http://upstream");
      const user = searchParams.get("user");
      if (pathname === "/policy") return { json: { isAllowed: !live.denied.includes(user) } };
      const json = { state: user ? `${live.state} for ${user}` : live.state, events: [] };
      return (await live.answer?.(url)) ?? { json };
    });
  });
  afterEach(async () => {
    await live.upstream.close();
    for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
  });

  live.calls = (path = "/state") => live.upstream.requests.filter((it) => it.url.startsWith(path));
  live.morePolls = (count) => {
    const wanted = live.calls().length + count;
    return until(() => live.calls().length >= wanted);
  };
  /** The upstream keeps its answers back until the function that this gives is called. */
  live.hold = (path = "/") => {
    let release;
    const released = new Promise((resolve) => (release = resolve));
    live.answer = (url) => (url.startsWith(path) ? released : undefined);
    return () => release();
  };
  live.edit = (prefix) => folder.write({ "api.bridge": bridgesSaying(prefix) });

  function targetOf(url, fetch, more) {
    const target = { url, fetch, ...more };
    target.ask = async (query) => (await (await fetch(url, posting(query))).json()).data;
    target.emit = (...events) => target.ask(`mutation { emit(events: ${JSON.stringify(events)}) }`);
    target.hasFeeds = (count) => until(async () => (await target.ask("{ feeds }")).feeds === count);
    target.metrics = async () => (await fetch(url.replace("graphql", "metrics"))).text();
    target.hasMetric = (line) =>
      until(
        async () => (await target.metrics()).includes(`\n${line}\n`),
        () => line,
      );
    target.hasOpen = (count) => target.hasMetric(`bridgeflow_subscriptions ${count}`);
    target.subscribe = (client, selection, headers = {}) => {
      const query = `subscription { ${selection} }`;
      const it = record((sink) => CLIENTS[client](target, query, headers, sink));
      cleanUps.push(it.stop);
      return it;
    };
    return target;
  }

  async function serve(settings = {}, variables = {}) {
    const { jwtIssuer, jwtAudience } = ISSUER;
    const all = { jwtIssuer, jwtAudience, tools: "tools.mjs", env: "UPSTREAM", metrics: true };
    const flags = Object.entries({ ...all, ...settings }).flatMap(([name, value]) =>
      value === true ? flagOf(name) : [flagOf(name), String(value)],
    );
    const env = { UPSTREAM: live.upstream.url, BRIDGEFLOW_JWT_SECRET: SECRET, ...variables };
    const server = await startServe([".", ...flags], { cwd: folder.path, env });
    cleanUps.push(server.stop);
    return targetOf(server.url, fetch, { server, close: server.stop });
  }

  async function load(settings) {
    const [tools, env] = [`${folder.path}/tools.mjs`, { UPSTREAM: live.upstream.url }];
    const options = { ...ISSUER, logger: SILENT, metrics: true, tools, env, ...settings };
    const gateway = await loadGateway(folder.path, options);
    cleanUps.push(gateway.close);
    return gateway;
  }

  async function viaFetch(settings) {
    const { fetch, close } = await load(settings);
    return targetOf("http://localhost/graphql", fetch, { close });
  }

  async function mount(settings) {
    const { node, upgrade, close } = await load(settings);
    const host = createServer(node).on("upgrade", upgrade);
    await once(host.listen(0, "127.0.0.1"), "listening");
    cleanUps.push(() => host.close().closeAllConnections());
    return targetOf(`http://127.0.0.1:${host.address().port}/graphql`, fetch, { host, close });
  }
  return live;
}
