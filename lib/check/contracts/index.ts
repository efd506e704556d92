// Bridges against the descriptions of their upstreams. Wherever a type is not sure, nothing is said.
import type { GraphQLSchema } from "graphql";
import type { Check } from "../check.js";
import { checkAgainstSchema, inputOf } from "../schema.js";
import { Shapes } from "../shapes.js";
import { Contracts, type ContractOptions, type Sample } from "./contracts.js";
import { checkDecoding } from "./decoding.js";
import { Findings } from "./findings.js";
import { parentTypes } from "./parent-types.js";
import { checkReads } from "./reads.js";
import { RequestCheck } from "./requests.js";

/** From here on, the shapes of calls are those that their descriptions give. */
export async function loadContracts(
  check: Check,
  schema: GraphQLSchema | undefined,
  options: ContractOptions,
): Promise<void> {
  check.contracts = await Contracts.load(check, options);
  if (check.contracts && schema) check.contracts.parentOf = parentTypes(check, schema);
}

export function checkCalls(check: Check, schema: GraphQLSchema | undefined): void {
  if (!check.contracts) return;
  const findings = new Findings(check, schema);
  for (const graph of check.graphs) {
    const shapes = new Shapes(check, graph, schema && inputOf(schema, graph.operation));
    for (const node of graph.nodes) {
      if (node.kind !== "call") continue;
      checkDecoding(findings, shapes, node);
      const described = check.contracts.describe(graph, node, shapes);
      if (described) new RequestCheck(findings, described, shapes).check();
    }
    checkReads(findings, shapes);
  }
}

/**
 * Follows one real answer through the bridges, and calls `onRead` of each field that they read.
 * The findings that it leaves mean nothing.
 */
export function followAnswer(check: Check, schema: GraphQLSchema, sample: Sample): void {
  check.contracts = new Contracts(sample);
  check.contracts.parentOf = parentTypes(check, schema);
  checkCalls(check, schema);
  checkAgainstSchema(check, schema);
}
