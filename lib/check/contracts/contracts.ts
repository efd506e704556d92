// The descriptions that a document names, and the endpoints that its calls go to.
import type { Span } from "../../base/source.js";
import { didYouMean } from "../../base/suggest.js";
import { messageOf } from "../../base/values.js";
import type { CallNode, Graph } from "../../graph/model.js";
import { encloses, type Check } from "../check.js";
import { HttpCall } from "../http-call.js";
import { Shapes } from "../shapes.js";
import { isHttpCall } from "../standard-tools.js";
import { addressesOf, type CallAddress } from "./addresses.js";
import { Routes, type Match } from "./endpoints.js";
import type { Contract, DataType, Endpoint, ReadContract } from "./model.js";
import { Removals } from "./removals.js";
import { resultFrom, resultOf, type CallResult } from "./results.js";

export interface ContractOptions {
  read: ReadContract;
  /** Where a description is, from the name of the file that names it. */
  locate: (description: string, filename: string | undefined) => string;
  /** Descriptions to use in place of those of these tools. */
  replacements?: ReadonlyMap<string, string>;
}

/** A call of a tool that has a description. */
export interface DescribedCall extends CallResult {
  call: HttpCall;
  contract: Contract;
  routes: Routes;
  /** Empty if only a run can tell where it goes. */
  matches: { address: CallAddress; match: Match }[];
  /** Those that it may go to. Empty unless all are known. */
  endpoints: Endpoint[];
}

/** One answer that a call has had. */
export interface Sample {
  call: CallNode;
  body: DataType;
  headers: DataType;
}

interface Source extends Pick<DescribedCall, "contract" | "routes"> {
  /** These two are of the description that this one replaces. */
  formerRoutes?: Routes;
  removals?: Removals;
}

export class Contracts {
  /** What bridges get as `parent`. It is known once their producers have been looked at. */
  parentOf: (operation: string) => DataType | undefined = () => undefined;
  private readonly sources = new Map<CallNode, Source>();
  private readonly described = new Map<CallNode, DescribedCall>();

  /** A sample is taken for the answer of its call, and of those that a bulk call may merge with it. */
  constructor(private readonly sample?: Sample) {}

  /** Reads each description once, and reports those that cannot be read. Undefined if there is none. */
  static async load(check: Check, options: ContractOptions): Promise<Contracts | undefined> {
    checkReplacements(check, options);
    const contracts = new Contracts();
    const loaded = new Map<string, Source | Error>();
    async function load(file: string): Promise<Source | Error> {
      if (!loaded.has(file)) loaded.set(file, await readSource(file, options.read));
      return loaded.get(file)!;
    }

    for (const { node, own, replacement } of namedDescriptions(check, options)) {
      const source = own && (await load(own.file));
      if (replacement) {
        const next = await load(replacement);
        if (next instanceof Error) throw next;
        if (source && !(source instanceof Error)) {
          next.formerRoutes ??= source.routes;
          next.removals ??= new Removals(source.contract.endpoints);
        }
        contracts.sources.set(node, next);
      } else if (source instanceof Error) {
        check.report("unreadable-description", own!.span, source.message, "Mend it, or its path.");
      } else if (source) contracts.sources.set(node, source);
    }
    return contracts.sources.size > 0 ? contracts : undefined;
  }

  /** Undefined if nothing tells what the call gives. */
  resultOf(graph: Graph, node: CallNode, shapes: Shapes): CallResult | undefined {
    const { sample } = this;
    if (sample?.call.tool !== node.tool) return this.describe(graph, node, shapes);
    const call = new HttpCall(graph, node, shapes);
    const isSampled = node === sample.call || call.isOn(call.setting("http", "batch"));
    return isSampled ? resultFrom(call, sample.body, [], sample.headers) : undefined;
  }

  describe(graph: Graph, node: CallNode, shapes: Shapes): DescribedCall | undefined {
    const source = this.sources.get(node);
    if (source && !this.described.has(node)) {
      const call = new HttpCall(graph, node, shapes);
      const addresses = addressesOf(call) ?? [];
      const matches = addresses.map((address) => ({ address, match: matchIn(source, address) }));
      const found = matches.map(({ match }) => (typeof match === "object" ? match.endpoints : []));
      const endpoints = found.every((it) => it.length > 0) ? [...new Set(found.flat())] : [];
      for (const endpoint of endpoints) source.removals?.markIn(endpoint);
      const result = resultOf(call, endpoints);
      this.described.set(node, { ...source, call, matches, endpoints, ...result });
    }
    return this.described.get(node);
  }
}

function matchIn({ routes, formerRoutes }: Source, address: CallAddress): Match {
  // A path that was whole in the former description shows that its base holds none of it.
  const wasWhole = typeof formerRoutes?.matchWhole(address) === "object";
  const match = wasWhole ? routes.matchWhole(address) : routes.match(address);
  return match === "none" && address.mayBeLonger ? "unsure" : match;
}

async function readSource(file: string, read: ReadContract): Promise<Source | Error> {
  try {
    const contract = await read(file);
    return { contract, routes: new Routes(contract.endpoints) };
  } catch (cause) {
    return new Error(messageOf(cause), { cause });
  }
}

interface NamedDescription {
  node: CallNode;
  own: { file: string; span: Span } | undefined;
  replacement: string | undefined;
}

function* namedDescriptions(
  check: Check,
  { locate, replacements }: ContractOptions,
): Generator<NamedDescription> {
  const { sources } = check.document;
  // Most documents name none, and need not have their calls looked into.
  if (!replacements?.size && !sources.some(({ text }) => text.includes("openapi"))) return;
  for (const graph of check.graphs) {
    const shapes = new Shapes(check, graph, undefined);
    for (const node of graph.nodes) {
      if (node.kind !== "call" || !isHttpCall(check, node)) continue;
      const call = new HttpCall(graph, node, shapes);
      const setting = call.setting("http", "openapi");
      const tools = toolsUpTo(check, node.tool, setting?.span);
      const replacement = tools.map((tool) => replacements?.get(tool)).find(Boolean);
      const name = call.constantOf(setting);
      let own: NamedDescription["own"];
      if (setting && typeof name === "string") {
        own = { file: locate(name, sources[setting.span.source]!.filename), span: setting.span };
      } else if (setting && call.isOn(setting)) {
        const hint = 'Write .http.openapi = "./api.yaml"';
        check.report("http-input", setting.span, "http.openapi must be a constant text", hint);
      }
      yield { node, own, replacement };
    }
  }
}

/** A tool and those that it inherits from, as far as the one that holds the place. */
function toolsUpTo(check: Check, tool: string, span: Span | undefined): string[] {
  const names = new Set([tool]);
  for (const name of names) {
    const block = check.callables.get(name);
    if (block?.kind === "tool" && !(span && encloses(block.span, span))) names.add(block.base.text);
  }
  return [...names];
}

function checkReplacements({ callables }: Check, { replacements }: ContractOptions): void {
  const tools = [...callables].flatMap(([name, { kind }]) => (kind === "tool" ? name : []));
  for (const name of replacements?.keys() ?? []) {
    if (tools.includes(name)) continue;
    const hint = didYouMean(name, tools) ?? `The tools are: ${tools.join(", ") || "none"}.`;
    throw new Error(`--contract names "${name}", but no tool block has that name. ${hint}`);
  }
}
