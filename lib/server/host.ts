// The parts of a gateway that outlive one version of its files: tools, variables and connections.
import type { Dispatcher } from "undici";
import { isHttpUrl } from "../base/http.js";
import type { Logger, ToolMap } from "../base/tool-types.js";
import { describeType, type Fields } from "../base/values.js";
import { RateLimits } from "../gateway/callers/rate-limits.js";
import { Tokens } from "../gateway/callers/tokens.js";
import { extended } from "../gateway/context.js";
import type { ReadOptions } from "../gateway/options.js";
import type { ContextOption, GatewayParts, NameOf } from "../gateway/parts.js";
import { WorkInFlight } from "../gateway/work-in-flight.js";
import { closeDispatcher } from "../node/dispatcher.js";
import { readEnvironment } from "../node/environment.js";
import { loadTools } from "../node/load-tools.js";
import { readSecretFile } from "../node/read-text.js";
import { withStandardTools } from "../node/standard-tools.js";
import type { Settings } from "../settings/model.js";
import { findOwnHttpCall } from "../std/with-http-call.js";
import { upstreamLoad } from "../upstream/load/index.js";
import { rateCounters } from "./rate-counters.js";
import type { SharedCache } from "./shared-cache.js";

interface HostOptions {
  settings: Settings;
  nameOf: NameOf;
  logger: Logger;
  /** What a program gives in place of files and variables. */
  values?: Omit<ReadOptions, "given">;
  /** In place of undici's global one. It is closed with the host. */
  dispatcher?: Dispatcher;
  /** It is one of the workers of `serve`, which count rates together. */
  isWorker?: boolean;
}

type LastingParts = Omit<GatewayParts, "schema" | "document">;

export class Host {
  private closing: Promise<void> | undefined;

  private constructor(
    readonly parts: LastingParts & { engine: { tools: ToolMap; logger: Logger } },
    private readonly cache: SharedCache | undefined,
    private readonly dispatcher: Dispatcher | undefined,
  ) {}

  static async open(options: HostOptions): Promise<Host> {
    const { settings, nameOf, logger, values, dispatcher, isWorker = false } = options;
    const keySet = values?.keySet ?? (await readKeySet(settings.jwtJwks, nameOf));
    const tokens = Tokens.of({ settings, nameOf, logger, keySet, fetch: fetchThrough(dispatcher) });

    // What is given as values adds to the module's, whose `context` may be what guards the API.
    const { context: exported, ...loaded } = (await loadTools(settings.tools)) ?? {};
    const ownTools = { ...loaded, ...values?.engine.tools };
    const context = inTurn(checkContext(exported, settings.tools), values?.context);
    const isOpen = (name: string): boolean => values?.env?.[name] === undefined;
    const named = { ...settings, env: settings.env?.filter(isOpen) };
    const env = Object.freeze({ ...(await readEnvironment(named, logger)), ...values?.env });

    const { redis } = settings;
    const cache = redis === undefined ? undefined : await openSharedCache(redis, logger);
    const replaced = cache && findOwnHttpCall(ownTools);
    if (replaced) {
      const owner = settings.tools ?? "the program";
      logger.warn?.(`${nameOf("redis")} does not reach the \`${replaced}\` that ${owner} exports`);
    }
    const load = upstreamLoad(settings, nameOf);
    const tools = withStandardTools(ownTools, { store: cache, dispatcher, load });
    const engine = { ...values?.engine, tools, logger };
    const work = new WorkInFlight();
    const rateLimits = RateLimits.of(settings, nameOf, rateCounters(cache, isWorker));
    const manifest = values?.manifest;
    const parts = { settings, nameOf, engine, env, context, manifest, work, tokens, rateLimits };
    return new Host(parts, cache, dispatcher);
  }

  /** Lets the work in flight finish first. */
  close(): Promise<void> {
    return (this.closing ??= this.closeOnce());
  }

  private async closeOnce(): Promise<void> {
    await this.parts.work.close();
    await Promise.all([this.cache?.close(), this.dispatcher && closeDispatcher(this.dispatcher)]);
  }
}

/** The second sees what the first has added. */
function inTurn(
  first: ContextOption | undefined,
  second: ContextOption | undefined,
): ContextOption | undefined {
  if (typeof first !== "function" || !second) return first ?? second;
  return async (base) => {
    const context = extended(base, await first(base));
    return extended(context, typeof second === "function" ? await second(context) : second);
  };
}

function checkContext(exported: unknown, module: string | undefined): ContextOption | undefined {
  if (exported === undefined || typeof exported === "function") return exported as ContextOption;
  throw new Error(
    `The \`context\` that ${module} exports must be a function, but is ${describeType(exported)}`,
  );
}

async function readKeySet(place: string | undefined, nameOf: NameOf): Promise<Fields | undefined> {
  if (place === undefined || isHttpUrl(place)) return undefined;
  const text = await readSecretFile(nameOf("jwtJwks"), place);
  try {
    return Object(JSON.parse(text)) as Fields;
  } catch {
    // The parser's own message would quote the file, which may hold a private key.
    throw new Error(`${place} is no JSON Web Key Set: it is not JSON`);
  }
}

function fetchThrough(dispatcher: Dispatcher | undefined): typeof fetch {
  return (url, init) => fetch(url, { ...init, dispatcher } as RequestInit);
}

/** Only a gateway that uses Redis loads its client. */
async function openSharedCache(url: string, logger: Logger): Promise<SharedCache> {
  const { SharedCache } = await import("./shared-cache.js");
  return SharedCache.open(url, logger);
}
