import { setTimeout as sleep } from "node:timers/promises";
import { BridgeError, BridgeSyntaxError } from "../../base/errors.js";
import { parseJson, stringifyJson } from "../../base/json.js";
import { originsOf, type ToolTrace } from "../../base/trace-types.js";
import { describeType, hasFields, messageOf, type Fields } from "../../base/values.js";
import { graphOf } from "../../graph/document.js";
import { describePath } from "../../graph/dot/describe.js";
import { boxId } from "../../graph/dot/drawing.js";
import type { NodeId } from "../../graph/model.js";
import { parseSources } from "../../parser/index.js";
import { executeIn, RequestState, type ExecuteBridgeOptions } from "../../scheduler/index.js";
import { pictureOf } from "./picture.js";
import { placeOfLocation, problemOf } from "./places.js";
import type { Call, Draft, File, Problem, RunReport } from "./protocol.js";
import type { Workspace } from "./workspace.js";

const MAX_CALLS_SHOWN = 500;
const IDLE_POLL_MS = 5;

const MAX_LINE_LENGTH = 56;
/** JSON has no line break inside a string, so only layout is touched. */
const INNERMOST_BLOCK = /[{[]\n[^{}[\]]*\n *[}\]]/g;

export async function runDraft(
  draft: Draft,
  workspace: Workspace,
  signal: AbortSignal,
): Promise<RunReport> {
  let options: ExecuteBridgeOptions;
  try {
    options = optionsFor(draft, workspace);
  } catch (error) {
    return { errors: problemsOf(error, draft.files), calls: [], callCount: 0 };
  }

  const request = new RequestState(options, signal);
  const { data, errors } = await execute(request, options, draft.files);
  // Fire-and-forget calls belong in the waterfall too.
  do await sleep(IDLE_POLL_MS);
  while (request.newestCall);

  const graph = graphOf(options.document, draft.operation);
  const valueAt = (node: NodeId): string | undefined => {
    const { kind } = graph.nodes[node]!;
    if (kind === "input" || kind === "parent") return showJson(options[kind]);
    return node === graph.scopes[0]!.result ? data : undefined;
  };
  const traces = request.traces.sort((a, b) => a.startedAt - b.startedAt);
  const requestedFields = draft.fields;
  return {
    data,
    errors,
    calls: traces.slice(0, MAX_CALLS_SHOWN).map(callOf),
    callCount: traces.length,
    picture: await pictureOf(options.document, graph, {
      requestedFields,
      traces,
      tools: options.tools,
      valueAt,
    }),
  };
}

function optionsFor(draft: Draft, workspace: Workspace): ExecuteBridgeOptions {
  const document = parseSources(draft.files);
  workspace.checkFields(graphOf(document, draft.operation), draft.fields);
  return {
    document,
    operation: draft.operation,
    requestedFields: draft.fields,
    input: parseObject("input", draft.input),
    parent: parseObject("parent", draft.parent),
    context: workspace.context,
    tools: workspace.tools,
    logger: workspace.logger,
    trace: "full",
    partialSuccess: true,
  };
}

function parseObject(name: string, text: string): Fields {
  let value: unknown;
  try {
    value = parseJson(text.trim() === "" ? "{}" : text);
  } catch (cause) {
    throw new Error(`The ${name} is not valid JSON: ${messageOf(cause)}`, { cause });
  }
  if (hasFields(value)) return value;
  throw new Error(`The ${name} has to be a JSON object, but is ${describeType(value)}`);
}

async function execute(
  request: RequestState,
  options: ExecuteBridgeOptions,
  files: File[],
): Promise<Pick<RunReport, "data" | "errors">> {
  try {
    const { data, errors = [] } = await executeIn(request, options);
    return {
      data: showJson(data),
      errors: errors.map(({ path, error }) => ({
        ...problemOfError(error, files),
        hint: path.length > 0 ? `The field ${describePath(path)} is null.` : undefined,
      })),
    };
  } catch (error) {
    return { errors: problemsOf(error, files) };
  }
}

function problemsOf(error: unknown, files: File[]): Problem[] {
  if (!(error instanceof BridgeSyntaxError)) return [problemOfError(error, files)];
  return error.diagnostics.map((diagnostic) => problemOf(files, diagnostic));
}

function problemOfError(error: unknown, files: File[]): Problem {
  const place =
    error instanceof BridgeError
      ? placeOfLocation(files, error.bridgeFilename, error.bridgeLoc)
      : undefined;
  return { severity: "error", message: messageOf(error), place };
}

function callOf(trace: ToolTrace): Call {
  const { tool, startedAt, durationMs, input, output, error, batchSize, pages } = trace;
  const nodes = (originsOf(trace) ?? []).map(({ operation, node }) => boxId(operation, node));
  return {
    tool,
    nodes: [...new Set(nodes)],
    startedAt,
    durationMs,
    isBatch: Array.isArray(input) || batchSize !== undefined,
    batchSize,
    pages,
    input: showJson(input),
    output: error === undefined ? showJson(output) : undefined,
    error,
  };
}

/** Indented JSON in which a short object or list takes one line, since the panes are small. */
export function showJson(value: unknown): string {
  return stringifyJson(value, 2).replace(INNERMOST_BLOCK, (block) => {
    const line = block.replace(/\n */g, " ");
    return line.length <= MAX_LINE_LENGTH ? line : block;
  });
}
