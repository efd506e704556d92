import { setTimeout as sleep } from "node:timers/promises";
import { parseJson } from "../../base/json.js";
import { originsOf, type ToolTrace } from "../../base/trace-types.js";
import { describeType, hasFields, messageOf, type Fields } from "../../base/values.js";
import { graphOf } from "../../graph/document.js";
import { boxId } from "../../graph/dot/drawing.js";
import type { NodeId } from "../../graph/model.js";
import { parseSources } from "../../parser/index.js";
import {
  newRun,
  partialResult,
  runToEnd,
  type ExecuteBridgeOptions,
  type RequestState,
  type Run,
} from "../../scheduler/index.js";
import { ErrorBodies } from "./error-bodies.js";
import { limitedRequest } from "./limits.js";
import { pictureOf } from "./picture.js";
import type { Call, Draft, RunReport } from "./protocol.js";
import { problemInRun, problemsBeforeRun, type RunFacts } from "./run-errors.js";
import { showJson, showStartOf } from "./show-json.js";
import type { Workspace } from "./workspace.js";

const MAX_CALLS_SHOWN = 500;
const MAX_ERRORS_SHOWN = 100;
const IDLE_POLL_MS = 5;

type Outcome = Pick<RunReport, "data" | "isShortened" | "errors" | "errorCount">;

export async function runDraft(
  draft: Draft,
  workspace: Workspace,
  signal: AbortSignal,
): Promise<RunReport> {
  const { files } = draft;
  const bodies = new ErrorBodies();
  let options: ExecuteBridgeOptions;
  try {
    options = { ...optionsFor(draft, workspace), logger: bodies.listenTo(workspace.logger) };
  } catch (error) {
    const errors = problemsBeforeRun(error, files);
    return { errors, errorCount: errors.length, calls: [], callCount: 0 };
  }

  const request = limitedRequest(options, signal);
  const outcome = await execute(request, { files, options, bodies, workspace });
  // Fire-and-forget calls belong in the waterfall too.
  do await sleep(IDLE_POLL_MS);
  while (request.newestCall);

  const graph = graphOf(options.document, draft.operation);
  const valueAt = (node: NodeId): string | undefined => {
    const { kind } = graph.nodes[node]!;
    if (kind === "input" || kind === "parent") return showStartOf(options[kind]).json;
    return node === graph.scopes[0]!.result ? outcome.data : undefined;
  };
  const traces = request.traces.sort((a, b) => a.startedAt - b.startedAt);
  const requestedFields = draft.fields;
  return {
    ...outcome,
    calls: traces.slice(0, MAX_CALLS_SHOWN).map((trace) => callOf(trace, bodies)),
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
    trace: "full",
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

async function execute(request: RequestState, facts: RunFacts): Promise<Outcome> {
  try {
    return await runToEnd(newRun(request, facts.options), (run) => outcomeOf(run, facts));
  } catch (error) {
    return { errors: [problemInRun(error, [], facts)], errorCount: 1 };
  }
}

function outcomeOf(run: Run, facts: RunFacts): Outcome {
  const { data, errors = [] } = partialResult(run, MAX_ERRORS_SHOWN);
  const { json, isShortened } = showStartOf(data);
  const problems = errors.map(({ path, error }) => problemInRun(error, path, facts));
  return { data: json, isShortened, errors: problems, errorCount: run.holes.length };
}

function callOf(trace: ToolTrace, bodies: ErrorBodies): Call {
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
    errorBody: bodies.ofCall(trace),
  };
}
