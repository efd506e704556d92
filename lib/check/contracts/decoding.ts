// A shape for a list that decodes an object, or the other way round, fails on each run.
import { isPlainObject } from "../../base/values.js";
import type { CallNode } from "../../graph/model.js";
import { itemShape } from "../../std/shapes/shape.js";
import type { Shapes } from "../shapes.js";
import { inputNamed, standardNameOf } from "../standard-tools.js";
import { nameOf } from "./data-types.js";
import type { Findings } from "./findings.js";
import { constantsOf } from "./standard.js";
import { describeKind } from "./wording.js";

export function checkDecoding(findings: Findings, shapes: Shapes, call: CallNode): void {
  const { check } = findings;
  if (standardNameOf(check, call) !== "std.obj.decode") return;
  const constant = constantsOf(check, shapes, call);
  const [shape, table] = [constant("shape"), constant("shapes")];
  const given = shapes.types.of(inputNamed(call, "in"));
  const isDescribed = given.length > 0 && given.every(({ name }) => name !== undefined);
  if (typeof shape !== "string" || !isDescribed) return;

  const item = itemShape(shape);
  const misfit = item === undefined ? "list" : "object";
  if (!given.every(({ kind }) => kind === misfit)) return;
  if (item === undefined && !needsObject(table, shape)) return;

  const needed = item === undefined ? "an object" : "a list";
  const message = `The shape "${shape}" needs ${needed}, but ${nameOf(given)} is ${describeKind(given)}`;
  const subject = { graph: shapes.graph, node: shapes.graph.nodes.indexOf(call) };
  const hint = `Did you mean "${item ?? `[${shape}]`}"?`;
  findings.add(subject, "list-mismatch", call.span, message, hint);
}

/** An enum's shape also covers a list, and so do the built-in ones. */
function needsObject(table: unknown, shape: string): boolean {
  const definition = isPlainObject(table) ? table[shape] : undefined;
  return isPlainObject(definition) && definition.values === undefined;
}
