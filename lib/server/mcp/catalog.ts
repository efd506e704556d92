// The tools that are offered, as a client is told of them.
import type { Tool } from "@modelcontextprotocol/server";
import { OperationTypeNode, type GraphQLSchema } from "graphql";
import { rulesOf } from "../../gateway/access/index.js";
import { bridgedSchema } from "../../gateway/execution.js";
import type { GatewayParts } from "../../gateway/parts.js";
import { withDefer } from "../../graphql/selecting/defer.js";
import { fragmentsOf, Query } from "../../graphql/selecting/query.js";
import { coordinateOf, planOf, selectedFields } from "../../graphql/selecting/selected-fields.js";
import type { SelectedField } from "../../graphql/selecting/selected-fields.js";
import { wiringOf } from "../../graphql/transform.js";
import { descriptionOf } from "./comments.js";
import { inputSchemaOf } from "./input-schema.js";
import { checkLimits, readOperations, type NamedOperation } from "./operations.js";
import { outputSchemaOf } from "./output-schema.js";

interface OfferedTool {
  listed: Tool;
  query: string;
  /** Those that the access rules of its fields name. */
  scopes: string[];
}

export type Catalog = ReadonlyMap<string, OfferedTool>;

/** Throws if an operation has a mistake, even one that is not offered. */
export async function loadCatalog(folder: string, parts: GatewayParts): Promise<Catalog> {
  const { settings, nameOf, engine } = parts;
  // With no logger, since the gateway gives the same warnings.
  const schema = bridgedSchema({ ...parts, engine: { ...engine, logger: undefined } });
  const queryRules = { ...settings, nameOf, schema: withDefer(schema) };
  const accessRules = rulesOf(parts);

  const catalog = new Map<string, OfferedTool>();
  for (const operation of await readOperations(folder, queryRules.schema)) {
    const kind = operation.definition.operation;
    if (kind === OperationTypeNode.SUBSCRIPTION) continue;
    if (kind === OperationTypeNode.MUTATION && !settings.mcpMutations) continue;
    checkLimits(operation, queryRules);
    const fields = allFieldsOf(operation, schema);
    const scopes = fields.flatMap((it) => accessRules.get(coordinateOf(it))?.scopes.flat(2) ?? []);
    const listed = describeTool(operation, fields, schema);
    catalog.set(operation.name, { listed, query: operation.text, scopes });
  }
  if (catalog.size === 0) {
    const reason = `a subscription is none, and a mutation needs ${nameOf("mcpMutations")}`;
    engine.logger?.warn?.(`${folder} gives no tool: ${reason}`);
  }
  return catalog;
}

function describeTool(
  operation: NamedOperation,
  fields: SelectedField[],
  schema: GraphQLSchema,
): Tool {
  const { name, definition } = operation;
  const wiring = wiringOf(schema)!;
  // No method promises that a write only adds: a POST may cancel an order.
  const writes = fields.some((field) => planOf(field, wiring)?.writes !== undefined);
  const isQuery = definition.operation === OperationTypeNode.QUERY;
  return {
    name,
    description: descriptionOf(definition),
    inputSchema: inputSchemaOf(operation, schema) as Tool["inputSchema"],
    outputSchema: outputSchemaOf(operation, schema) as Tool["outputSchema"],
    annotations: { readOnlyHint: isQuery && !writes, destructiveHint: writes },
  };
}

/** At any depth, and with those that a variable may skip. */
function allFieldsOf(operation: NamedOperation, schema: GraphQLSchema): SelectedField[] {
  const query = new Query(fragmentsOf(operation.document), {});
  const lists = new Set([selectedFields(schema, query, operation.definition)]);
  for (const fields of lists) for (const { inner } of fields) lists.add(inner);
  return [...lists].flat();
}
