// The one table of settings. The flags, the variables, the keys of bridgeflow.yaml, its JSON Schema
// and the manual's table are all made of it.
import { LOG_LEVELS } from "../base/tool-types.js";
import { flagOf, variableOf } from "./model.js";
import type { Setting, SettingName, Settings, ValueType } from "./model.js";
import {
  checkHost,
  checkNotEmpty,
  checkOrigin,
  checkRuleName,
  checkVariableName,
  parseRate,
} from "./texts.js";
import { parseProxy, parseRedisUrl } from "./urls.js";

const SWITCH: ValueType = { kind: "switch" };
const PATH: ValueType = { kind: "path" };
const NAME: ValueType = { kind: "text", check: checkNotEmpty };
const RATE: ValueType = { kind: "text", check: parseRate };
const COUNT: ValueType = { kind: "number", min: 1 };
const COUNT_OR_ZERO: ValueType = { kind: "number", min: 0 };
const SECONDS: ValueType = { kind: "number", min: 1, max: 86_400 };

export const SETTINGS: Record<SettingName, Setting> = {
  ...group("Bridges", {
    schema: {
      description: "a .graphql file or folder, instead of those beside the bridges",
      type: PATH,
      placeholder: "path",
      isList: true,
      needs: "node",
    },
    tools: {
      description: "a JavaScript file that exports your own tools",
      type: PATH,
      placeholder: "module",
      needs: "node",
    },
    env: {
      description: "show a variable to bridges in context.env",
      type: { kind: "text", check: checkVariableName },
      placeholder: "NAME",
      isList: true,
      needs: "node",
    },
    envFile: {
      description: "show them every NAME=value of this file",
      type: PATH,
      placeholder: "file",
      isList: true,
      needs: "node",
    },
    watch: {
      description: "reload when a .bridge or .graphql file changes",
      type: SWITCH,
      needs: "command",
    },
  }),

  ...group("Listening", {
    host: {
      description: "the address to listen on; 0.0.0.0 accepts other machines",
      type: { kind: "text", check: checkHost },
      placeholder: "address",
      default: "127.0.0.1",
      needs: "command",
    },
    port: {
      description: "the port; 0 picks a free one",
      type: { kind: "number", min: 0, max: 65_535 },
      placeholder: "number",
      default: 4000,
      needs: "command",
    },
    workers: {
      description: "how many processes share the port",
      type: { kind: "number", min: 1, max: 1024 },
      placeholder: "n",
      needs: "command",
    },
    keepAlive: {
      description: "how long an idle connection stays open",
      type: SECONDS,
      placeholder: "seconds",
      default: 65,
      needs: "command",
    },
    maxSubscriptions: {
      description: "how many subscriptions may be open in one process",
      type: COUNT,
      placeholder: "n",
      default: 10_000,
    },
    maxWait: {
      description: "how long a request may wait to start, before it gets 503",
      type: COUNT,
      placeholder: "ms",
      default: 1_000,
      needs: "command",
    },
    stallTimeout: {
      description: "how long a client may take no bytes of its answer",
      type: SECONDS,
      placeholder: "seconds",
      default: 30,
      needs: "command",
    },
    drainTimeout: {
      description: "how long a shutdown waits for work in flight",
      type: SECONDS,
      placeholder: "seconds",
      default: 20,
      needs: "command",
    },
  }),

  ...group("Clients", {
    cors: {
      description: "let pages of this origin call, or * for all",
      type: { kind: "text", check: checkOrigin },
      placeholder: "origin",
      isList: true,
    },
    corsCredentials: { description: "let those pages send cookies", type: SWITCH },
    explorer: {
      description: "give browsers GraphiQL, which is on unless NODE_ENV is production",
      type: SWITCH,
      needs: "node",
    },
    introspection: {
      description: "answer introspection, and suggest names in errors",
      type: SWITCH,
      default: true,
    },
    persisted: {
      description: "run only the operations of an Apollo or Relay manifest",
      type: PATH,
      placeholder: "file",
      needs: "node",
    },
    mcp: {
      description: "offer the operations in this folder as MCP tools",
      type: PATH,
      placeholder: "folder",
      needs: "node",
    },
    mcpMutations: { description: "offer the mutations among them", type: SWITCH, needs: "node" },
  }),

  ...group("Callers", {
    jwtIssuer: {
      description: "accept tokens of this issuer, and ask for one at each root field",
      type: NAME,
      placeholder: "url",
      isList: true,
    },
    jwtAudience: {
      description: "whom those tokens must be meant for",
      type: NAME,
      placeholder: "name",
      isList: true,
    },
    jwtJwks: {
      description: "their keys, in place of OpenID discovery",
      type: { kind: "path", orUrl: true },
      placeholder: "url or file",
    },
    jwtSecret: {
      description: "their HMAC secret, in place of OpenID discovery",
      type: NAME,
      onlyIn: "variable",
    },
    jwtCookie: {
      description: "also take the token from this cookie",
      type: NAME,
      placeholder: "name",
    },
    access: {
      description: "access rules, by a pattern of fields",
      type: { kind: "access" },
      onlyIn: "file",
    },
    rateLimit: {
      description: "how many operations a caller may send, such as 100/10s",
      type: RATE,
      placeholder: "rate",
    },
    upstreamRateLimit: {
      description: "how many upstream requests a caller may cause, such as 1000/1m",
      type: RATE,
      placeholder: "rate",
    },
    trustProxy: {
      description: "how many proxies of yours add to X-Forwarded-For",
      type: COUNT_OR_ZERO,
      placeholder: "hops",
    },
  }),

  ...group("Limits", {
    maxBody: {
      description: "the largest request body",
      type: COUNT,
      placeholder: "bytes",
      default: 1_048_576,
    },
    maxDepth: {
      description: "how deeply a query may nest",
      type: COUNT,
      placeholder: "fields",
      default: 15,
    },
    maxFields: {
      description: "how many fields a query may have",
      type: COUNT,
      placeholder: "n",
      default: 10_000,
    },
    maxBatch: {
      description: "how many operations one POST may list",
      type: COUNT,
      placeholder: "n",
    },
    maxCalls: {
      description: "how many calls an operation may make, apart from std utilities",
      type: COUNT_OR_ZERO,
      placeholder: "n",
      default: 10_000,
    },
    maxElements: {
      description: "how many loop elements an operation may go through",
      type: COUNT,
      placeholder: "n",
      default: 5_000_000,
    },
    maxValues: {
      description: "how many fields and list items an answer may have",
      type: COUNT,
      placeholder: "n",
      default: 1_000_000,
    },
    maxAnswer: {
      description: "the largest answer",
      type: COUNT,
      placeholder: "bytes",
      default: 33_554_432,
    },
    maxErrors: {
      description: "how many errors an answer lists",
      type: COUNT,
      placeholder: "n",
      default: 1_000,
    },
    deadline: {
      description:
        "how long a query may take, or 0 for no limit; by default twice the longest call's limit",
      type: COUNT_OR_ZERO,
      placeholder: "ms",
    },
    timeout: {
      description: "how long one call may take, or 0 for no limit",
      type: COUNT_OR_ZERO,
      placeholder: "ms",
      default: 15_000,
    },
  }),

  ...group("Upstreams", {
    upstreamConcurrency: {
      description: "how many requests may be in flight to one origin",
      type: COUNT,
      placeholder: "n",
      default: 1024,
    },
    breaker: {
      description: "pause the calls to an endpoint that keeps failing",
      type: SWITCH,
      default: true,
    },
    proxy: {
      description: "call through this proxy, except the hosts in NO_PROXY",
      type: { kind: "text", check: parseProxy },
      placeholder: "url",
      needs: "node",
    },
    upstreamCa: {
      description: "also trust the authorities in this PEM file",
      type: PATH,
      placeholder: "file",
      needs: "node",
    },
    upstreamCert: {
      description: "the client certificate, for upstreams that ask for one",
      type: PATH,
      placeholder: "file",
      needs: "node",
    },
    upstreamKey: {
      description: "the private key of that certificate",
      type: PATH,
      placeholder: "file",
      needs: "node",
    },
    redis: {
      description: "keep the HTTP cache in Redis, where replicas share it",
      type: { kind: "text", check: parseRedisUrl },
      placeholder: "url",
      needs: "node",
    },
  }),

  ...group("Monitoring", {
    logFormat: {
      description: "how log lines are written",
      type: { kind: "choice", choices: ["text", "json"] },
      placeholder: "format",
      default: "text",
      needs: "node",
    },
    logLevel: {
      description: "the least that is logged",
      type: { kind: "choice", choices: LOG_LEVELS },
      placeholder: "level",
      default: "info",
      needs: "node",
    },
    accessLog: { description: "log a line for each request", type: SWITCH },
    metrics: { description: "serve /metrics for Prometheus", type: SWITCH, needs: "node" },
    trace: {
      description: "add each request's calls to its response, as extensions.traces",
      type: SWITCH,
    },
  }),

  ...group("Checks", {
    ignore: {
      description: "switch off a check, such as n-plus-one",
      type: { kind: "text", check: checkRuleName },
      placeholder: "names",
      isList: true,
      needs: "node",
    },
    strict: { description: "make check fail on warnings too", type: SWITCH, needs: "command" },
  }),

  ...group("Importing", {
    imports: {
      description: "the source and options of each import, by its name, for import to repeat",
      type: { kind: "imports" },
      onlyIn: "file",
      needs: "command",
    },
  }),
};

export const SETTING_NAMES = Object.keys(SETTINGS) as SettingName[];

export function isSettingName(name: string): name is SettingName {
  return Object.hasOwn(SETTINGS, name);
}

/** An earlier layer wins over a later one, and each over the defaults. Lists do not add up. */
export function settle(...layers: Partial<Settings>[]): Settings {
  const entries = SETTING_NAMES.flatMap((name) => {
    const given = layers.find((layer) => layer[name] !== undefined);
    const value = given ? given[name] : SETTINGS[name].default;
    return value === undefined ? [] : [[name, value]];
  });
  return Object.fromEntries(entries) as Settings;
}

function group<Name extends SettingName>(
  heading: string,
  members: Record<Name, Omit<Setting, "group">>,
): Record<Name, Setting> {
  const entries = Object.entries<Omit<Setting, "group">>(members);
  const grouped = entries.map(([name, setting]) => [name, { ...setting, group: heading }]);
  return Object.fromEntries(grouped) as Record<Name, Setting>;
}

/** How a command's messages name a setting. */
export function nameInCommand(name: SettingName): string {
  return SETTINGS[name].onlyIn === "variable" ? variableOf(name) : flagOf(name);
}
