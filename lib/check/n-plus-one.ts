// Calls that are made one by one, for each element of a list.
import { getNamedType, isObjectType, type GraphQLSchema } from "graphql";
import { isBulkCall } from "../graph/dot/bulk.js";
import { neededWithoutUndos } from "../graph/passes/find-writes.js";
import { RESOLVE_REFERENCE } from "../graphql/schema/special-bridges.js";
import type { Check } from "./check.js";
import { repeatedScopes, varyingNodes } from "./repetition.js";
import { typesWithin } from "./schema-types.js";
import { isHttpCall } from "./standard-tools.js";

const USE_BULK_CALL =
  "If the API takes many keys at once, wire the key to a data field and name it: `.http.batch.by = id`. " +
  "If not, write `# bridgeflow-ignore n-plus-one` above this line.";
const USE_BATCH_TOOL =
  "Fetch the whole list in one call, or use a tool with `bridge = { batch: true }`.";

export function checkRepeatedCalls(check: Check, schema: GraphQLSchema | undefined): void {
  const listed = schema ? typesInLists(schema) : new Set<string>();
  for (const graph of check.graphs) {
    const [typeName = "", fieldName] = graph.operation.split(".");
    // A router asks for entities in lists.
    const isEntity = fieldName === RESOLVE_REFERENCE;
    const runsPerObject = isEntity || listed.has(typeName);
    const loops = repeatedScopes(graph);
    const varying = varyingNodes(
      graph,
      runsPerObject ? (isEntity ? "input" : "parent") : undefined,
    );

    // Undos run one at a time, so no batch could gather them.
    for (const id of neededWithoutUndos(graph).keys()) {
      const node = graph.nodes[id]!;
      if (node.kind !== "call" || !(runsPerObject || loops.has(node.scope))) continue;
      const tool = check.findTool(node.fn);
      if (!tool || tool.bridge?.sync || tool.bridge?.batch) continue;
      const isHttp = isHttpCall(check, node);
      if (isHttp && isBulkCall(check.document, graph, node)) continue;
      const isShared = node.cache !== undefined;
      if (isShared && !varying.has(id)) continue;

      const each = loops.has(node.scope) ? "element of a loop" : `${typeName} in a list`;
      const unless = isShared ? ", unless its input repeats" : "";
      const message = `"${node.tool}" is called once for each ${each}${unless}`;
      const howToBatch = isHttp ? USE_BULK_CALL : USE_BATCH_TOOL;
      const hint = varying.has(id)
        ? howToBatch
        : 'Its input is the same each time: add "memoize" to the handle.';
      check.report("n-plus-one", node.span, message, hint);
    }
  }
}

function typesInLists(schema: GraphQLSchema): Set<string> {
  const elements = Object.values(schema.getTypeMap())
    .filter(isObjectType)
    .flatMap((type) => Object.values(type.getFields()))
    .filter(({ type }) => String(type).startsWith("["))
    .map(({ type }) => getNamedType(type));
  return new Set([...typesWithin(schema, elements)].map(({ name }) => name));
}
