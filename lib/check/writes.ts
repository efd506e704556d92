// Writes that are never made, and calls that are made only because they are taken for writes.
import { getNamedType, isLeafType, type GraphQLSchema } from "graphql";
import type { CallNode, Graph, NodeId } from "../graph/model.js";
import {
  findWrites,
  neededWithoutUndos,
  undoneCalls,
  type WriteReason,
} from "../graph/passes/find-writes.js";
import { protectInputs } from "../graph/passes/protect-inputs.js";
import { prune } from "../graph/passes/prune.js";
import { shortenReads } from "../graph/passes/shorten-reads.js";
import type { TraitsOf } from "../graph/passes/traits.js";
import { describeUnreadWrite, idleUndos, unreadWrites } from "../graph/passes/write-mistakes.js";
import { keepingWrites } from "../graph/passes/write-order.js";
import { NO_FIELDS } from "../graph/selection.js";
import { resultType } from "../graphql/wiring.js";
import { traitsOf } from "../scheduler/index.js";
import type { Check } from "./check.js";
import { checkLateChecks, checkUnforcedChecks } from "./late-checks.js";
import { isPolled } from "./subscriptions.js";

type Writes = ReadonlyMap<NodeId, WriteReason>;

export function checkWrites(check: Check, schema: GraphQLSchema | undefined): void {
  const root = schema?.getMutationType()?.name ?? "Mutation";
  const { constants } = check.document;
  const traitsOfTool: TraitsOf = (fn) => traitsOf(check.findTool(fn));
  for (const written of check.graphs) {
    if (!check.isGraphIntact(written)) continue;
    const isMutation = written.operation.startsWith(`${root}.`);
    const graph = protectInputs(shortenReads(written), traitsOfTool);
    const context = { traitsOf: traitsOfTool, constants, isMutation };
    const writes = findWrites(graph, context);
    if (writes.size === 0) continue;

    if (schema && isPolled(schema, graph.operation)) checkPoll(check, graph, writes);
    if (isMutation || undoneCalls(graph).size > 0) checkUnread(check, graph, writes);
    for (const { span, message, hint } of idleUndos(graph, context, writes)) {
      check.report("idle-undo", span, message, hint);
    }
    // A scalar has no fields to leave out.
    const type = schema && resultType(schema, graph.operation);
    if (!type || !isLeafType(getNamedType(type))) checkGuesses(check, graph, writes);
    checkLateChecks(check, graph, writes);
    checkUnforcedChecks(check, graph, writes);
  }
}

function checkPoll(check: Check, graph: Graph, writes: Writes): void {
  for (const id of neededWithoutUndos(graph).keys()) {
    if (!writes.has(id)) continue;
    const { label, span } = graph.nodes[id]!;
    const message = `"${label}" is a write, which each poll of ${graph.operation} would make again`;
    const hint =
      "Move it to a mutation. If it only reads, say so with `http.write = false`, or `write: false` in a tool's metadata.";
    check.report("polled-write", span, message, hint);
  }
}

function checkUnread(check: Check, graph: Graph, writes: Writes): void {
  const guessed = new Set(withReason(writes, "guessed").map((id) => graph.nodes[id]));
  for (const call of unreadWrites(graph, writes.keys())) {
    const { message, hint } = describeUnreadWrite(graph, call);
    if (!guessed.has(call) || check.findTool(call.fn)) {
      check.report("unread-write", call.span, message, hint);
    } else if (!check.mayLackBlocks) {
      const doubt = `The mutation fails, unless "${call.fn}" is \`sync\` or has \`write: false\`.`;
      check.report("unread-write", call.span, message, `${hint} ${doubt}`, "warning");
    }
  }
}

function checkGuesses(check: Check, graph: Graph, writes: Writes): void {
  const guessed = withReason(writes, "guessed");
  if (guessed.length === 0) return;
  const made = neededWithoutUndos(graph);
  // A client can always select `__typename` alone.
  const withoutGuesses = keepingWrites(graph, withReason(writes, "declared"));
  const scopes = withoutGuesses.scopes.map((scope) => ({ ...scope, undos: [] }));
  const madeAnyway = prune({ ...withoutGuesses, scopes }, NO_FIELDS).needed;

  for (const id of guessed) {
    const { fn, span } = graph.nodes[id] as CallNode;
    if (!made.has(id) || madeAnyway.has(id) || !check.findTool(fn)) continue;
    const message = `"${fn}" is taken for a write, so it is called even if no selected field needs it`;
    const hint = "Put `write: true` in the tool's metadata, or `write: false` if it only reads.";
    check.report("guessed-write", span, message, hint);
  }
}

function withReason(writes: Writes, reason: WriteReason): NodeId[] {
  return [...writes.keys()].filter((id) => writes.get(id) === reason);
}
