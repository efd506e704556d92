// The errors of a run, each with its place and with what would mend it.
import { BridgeError, BridgePanicError, BridgeSyntaxError } from "../../base/errors.js";
import { hasFields, messageOf } from "../../base/values.js";
import { graphOf } from "../../graph/document.js";
import { describePath } from "../../graph/dot/describe.js";
import { expressionsWithin } from "../../graph/edges.js";
import type { Graph } from "../../graph/model.js";
import type { ExecuteBridgeOptions } from "../../scheduler/index.js";
import type { ErrorBodies } from "./error-bodies.js";
import { placeOfLocation, problemOf } from "./places.js";
import type { File, Place, Problem } from "./protocol.js";
import type { Workspace } from "./workspace.js";

export interface RunFacts {
  files: File[];
  options: ExecuteBridgeOptions;
  bodies: ErrorBodies;
  workspace: Workspace;
}

/** For what kept a draft from running. */
export function problemsBeforeRun(error: unknown, files: File[]): Problem[] {
  if (!(error instanceof BridgeSyntaxError)) return [plainProblem(error, files)];
  return error.diagnostics.map((diagnostic) => problemOf(files, diagnostic));
}

/** `path` is that of the field that failed, and is empty if the whole run did. */
export function problemInRun(error: unknown, path: (string | number)[], run: RunFacts): Problem {
  const problem = plainProblem(error, run.files);
  const hints = [
    adviceFor(error, problem, run),
    path.length > 0 && `The field ${describePath(path)} is null.`,
  ];
  const hint = hints.filter(Boolean).join(" ") || undefined;
  return { ...problem, hint, body: run.bodies.ofMessage(problem.message) };
}

function adviceFor(error: unknown, { place }: Problem, run: RunFacts): string | undefined {
  if (error instanceof BridgePanicError && error.code) {
    return "The playground has lower limits than the run command.";
  }
  const { document, operation, context } = run.options;
  const ofVariables = run.workspace.hintForVariables?.(error, document);
  return ofVariables ?? (place && hintForContext(graphOf(document, operation), context, place));
}

/** Names the flag, for a failure at a place that reads a key which the context lacks. */
function hintForContext(graph: Graph, context: unknown, place: Place): string | undefined {
  const given = hasFields(context) ? context : {};
  for (const read of expressionsWithin(graph.nodes)) {
    if (read.kind !== "path" || read.base.kind !== "node") continue;
    if (graph.nodes[read.base.node]!.kind !== "context") continue;
    const { span, keys } = read;
    const isThere = span.source === place.file && span.start < place.end && place.start < span.end;
    if (isThere && given[keys[0]!] === undefined) {
      return `context.${keys[0]} is not set. Give it with --context.`;
    }
  }
  return undefined;
}

function plainProblem(error: unknown, files: File[]): Problem {
  const place =
    error instanceof BridgeError
      ? placeOfLocation(files, error.bridgeFilename, error.bridgeLoc)
      : undefined;
  return { severity: "error", message: messageOf(error), place };
}
