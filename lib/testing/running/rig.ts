// The gateway that `serve` would make, with what each test brings in place of the world.
import { randomUUID } from "node:crypto";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { format } from "node:util";
import { isHttpUrl } from "../../base/http.js";
import type { Span } from "../../base/source.js";
import { didYouMean } from "../../base/suggest.js";
import type { Logger, ToolMap } from "../../base/tool-types.js";
import { hasFields, type Fields } from "../../base/values.js";
import { RateLimits } from "../../gateway/callers/rate-limits.js";
import type { Claims } from "../../gateway/callers/tokens.js";
import { fetchFrom, type Fetch } from "../../gateway/http/fetch.js";
import type { Path } from "../../graph/model.js";
import { httpCallOnNode } from "../../node/http-call.js";
import { watchRuns, type Run } from "../../scheduler/index.js";
import type { GatewayFiles } from "../../server/files.js";
import { Host } from "../../server/host.js";
import { gatewayOf, readFiles, type ReadFiles } from "../../server/load-files.js";
import type { Settings } from "../../settings/model.js";
import { nameInCommand } from "../../settings/table.js";
import { standInForHttpCalls } from "../../upstream/http-call.js";
import { upstreamLoad } from "../../upstream/load/index.js";
import type { Coverage } from "../coverage.js";
import type { Test, Texts } from "../files/model.js";
import { nearest, placeOf } from "../files/values.js";
import { inRounds } from "./answers.js";
import { ask } from "./client.js";
import { noFindings, problemOf, type Outcome, type Surroundings } from "./outcome.js";
import { guardTools, type ToolRules } from "./stand-ins.js";

/** All that belongs to the test that is running. No two run at once. */
interface Running extends ToolRules {
  claims: Claims | undefined;
  rateLimits: RateLimits | undefined;
  runs: Run[];
  log: string[];
  undefinedReads: Set<Span>;
  pollsAgain(): boolean;
}

const TOKEN_SECONDS = 3600;
/** The fields of a log entry that say what went wrong, and where. */
const TELLING_FIELDS = ["tool", "err", "place", "hint"];

export class Rig {
  private running: Running | undefined;
  private readonly toolNames: string[] = [];
  readonly tools: ToolMap;
  /** By the values of `context.env`. */
  private readonly gateways = new Map<string, Promise<Fetch>>();

  private constructor(
    private readonly host: Host,
    readonly files: ReadFiles,
    private readonly coverage: Coverage | undefined,
  ) {
    this.tools = guardTools(host.parts.engine.tools, () => this.running!, this.toolNames);
    const onRun = (run: Run): void => void this.running?.runs.push(run);
    const onRead = (path: Path, value: unknown): void => {
      if (value === undefined) this.running?.undefinedReads.add(path.span);
      coverage?.noteRead(path, value);
    };
    watchRuns(files.document, { onRun, onRead });
  }

  static async open(
    found: GatewayFiles,
    settings: Settings,
    logger: Logger,
    coverage?: Coverage,
  ): Promise<Rig> {
    const host = await Host.open({ settings: offline(settings), nameOf: nameInCommand, logger });
    const files = await readFiles(found, host);
    if (coverage) files.document = coverage.follow(files.document);
    return new Rig(host, files, coverage);
  }

  /** The variables that the flags and the settings give. */
  get realEnv(): Readonly<Texts> {
    return this.host.parts.env as Texts;
  }

  get hasContextFunction(): boolean {
    return this.host.parts.context !== undefined;
  }

  /** Undefined if they have no token, or one that the gateway refuses. */
  async claimsProvedBy(headers: Texts): Promise<Claims | undefined> {
    try {
      return await this.host.parts.tokens?.claimsIn(Object.fromEntries(new Headers(headers)));
    } catch {
      return undefined;
    }
  }

  async run(test: Test, surroundings: Surroundings): Promise<Outcome> {
    const { settings } = this.host.parts;
    const outcome = { ...noFindings(), problems: this.unknownTools(test), writes: {} };
    const exp = Math.ceil(Date.now() / 1000) + TOKEN_SECONDS;
    const transport = inRounds(surroundings.upstream);
    const startAfresh = (): void => {
      const load = upstreamLoad(settings, nameInCommand);
      standInForHttpCalls(httpCallOnNode({ transport, load, pause: () => nextTurn() }));
    };
    const running: Running = {
      claims: test.auth && Object.freeze({ exp, ...test.auth }),
      rateLimits: RateLimits.of(settings, nameInCommand),
      standIns: surroundings.tools,
      beforeWrite: (name) => noteWrite(name, test, surroundings, outcome),
      runs: [],
      log: outcome.log,
      undefinedReads: new Set(),
      pollsAgain: () => {
        if (!surroundings.pollsAgain?.()) return false;
        // No time has passed, so nothing would ever leave the cache.
        startAfresh();
        return true;
      },
    };
    const fetch = await this.gatewayFor(surroundings.env);

    this.running = running;
    startAfresh();
    const reply = await ask(fetch, test, outcome.problems);
    await untilIdle(running.runs);
    this.running = undefined;
    this.coverage?.noteRuns(running.runs);
    const { sources } = this.files.document;
    const undefinedReads = [...running.undefinedReads].map((span) => placeOf(span, sources));
    return { ...outcome, reply, undefinedReads };
  }

  close(): Promise<void> {
    standInForHttpCalls(undefined);
    return this.host.close();
  }

  private gatewayFor(env: Readonly<Texts>): Promise<Fetch> {
    const key = JSON.stringify(env);
    if (!this.gateways.has(key)) this.gateways.set(key, this.assemble(Object.freeze({ ...env })));
    return this.gateways.get(key)!;
  }

  private async assemble(env: Readonly<Texts>): Promise<Fetch> {
    const { parts } = this.host;
    const router = await gatewayOf(this.files, {
      ...parts,
      env,
      pollsAgain: () => this.running!.pollsAgain(),
      engine: { tools: this.tools, logger: lineLogger((line) => this.running?.log.push(line)) },
      tokens: { claimsIn: (headers) => this.running!.claims ?? parts.tokens?.claimsIn(headers) },
      rateLimits: parts.rateLimits && {
        admit: (...all) => this.running!.rateLimits!.admit(...all),
      },
    });
    return fetchFrom(router, () => "127.0.0.1");
  }

  private unknownTools({ tools = {}, written }: Test): Outcome["problems"] {
    const unknown = Object.keys(tools).filter((name) => !this.toolNames.includes(name));
    return unknown.map((name) => ({
      message: `There is no tool "${name}" of yours to stand in for`,
      place: nearest(written, ["tools", name]).key!,
      details: [
        didYouMean(name, this.toolNames) ?? "For httpCall, list its requests under upstream.",
      ],
    }));
  }
}

/** A call that nothing waits for belongs to the test too. */
async function untilIdle(runs: Run[]): Promise<void> {
  await nextTurn();
  while (runs.some(({ request }) => request.isBusy)) await sleep(1);
}

/** No test needs a server or a secret. With keys that are not at hand, only `auth` is a good token. */
function offline(settings: Settings): Settings {
  const { jwtIssuer, jwtJwks, jwtSecret } = settings;
  const keys = jwtJwks !== undefined && !isHttpUrl(jwtJwks) ? jwtJwks : undefined;
  const needsSecret = Boolean(jwtIssuer?.length) && keys === undefined;
  return {
    ...settings,
    redis: undefined,
    explorer: false,
    accessLog: false,
    jwtJwks: keys,
    jwtSecret: jwtSecret ?? (needsSecret ? randomUUID() : undefined),
  };
}

function noteWrite(
  name: string,
  test: Test,
  { allowsWrites }: Surroundings,
  { problems, writes }: Omit<Outcome, "reply">,
): ReturnType<ToolRules["beforeWrite"]> {
  if (allowsWrites) {
    const isFirst = !Object.hasOwn(writes, name);
    return (outcome) => {
      if (isFirst) writes[name] = outcome;
    };
  }
  const message = `The tool ${name} counts as a write, and was not called`;
  const hint = "Give it a stand-in under tools, or run with --allow-writes.";
  if (!problems.some((it) => it.message === message)) problems.push(problemOf(test, message, hint));
  throw new Error(message);
}

/** Gives the words of a warning or an error, and each telling field as a line below. */
function lineLogger(take: (line: string) => void): Logger {
  function write(...parts: unknown[]): void {
    const [fields, ...words] = hasFields(parts[0]) ? parts : [{}, ...parts];
    const told = TELLING_FIELDS.flatMap((name) => (fields as Fields)[name] ?? []);
    take(format(...words));
    for (const field of told) take(`  ${String(field)}`);
  }
  return { warn: write, error: write };
}
