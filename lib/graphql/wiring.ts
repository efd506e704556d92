import { isInterfaceType, isObjectType } from "graphql";
import type { GraphQLSchema, GraphQLType } from "graphql";
import { didYouMean } from "../base/suggest.js";
import { checkDocument } from "../graph/document.js";
import type { BridgeDocument } from "../graph/model.js";
import type { Selection } from "../graph/selection.js";
import { inCurrentFormat } from "../parser/index.js";
import { ToolName, UrlAudit } from "../scheduler/index.js";
import { BridgedField } from "./bridged-field.js";
import type { BridgeTransformOptions } from "./options.js";
import { Producers } from "./schema/producers.js";
import { POLICY_PREFIX, RESOLVE_REFERENCE, SUBSCRIBE_PREFIX } from "./schema/special-bridges.js";
import type { Query } from "./selecting/query.js";
import { QueryReader } from "./selecting/selections.js";

/** The bridges of one document, fitted to one schema. */
export class Wiring {
  readonly fields = new Map<string, BridgedField>();
  private producers: Producers | undefined = undefined;
  private readonly readers = new WeakMap<Query, QueryReader>();

  constructor(
    readonly schema: GraphQLSchema,
    readonly needs: ReadonlyMap<string, Selection>,
    readonly document: BridgeDocument,
    readonly options: BridgeTransformOptions,
  ) {
    for (const operation of Object.keys(checkDocument(document).operations)) {
      if (operation.startsWith(POLICY_PREFIX) || operation.startsWith(SUBSCRIBE_PREFIX)) continue;
      const type = resultType(schema, operation);
      if (type) {
        this.fields.set(operation, new BridgedField(this, operation, type));
      } else {
        const message = `The bridge ${operation} is never used: ${whyUnused(schema, operation)}`;
        options.logger?.warn?.({ operation }, `[bridge] ${message}`);
      }
    }
  }

  /** Throws if a template in another bridge would reach a URL of this one through its `parent`. */
  auditUrls(operation: string): void {
    const { operations, sources } = inCurrentFormat(this.document);
    const graph = operations[operation]!;
    if (!graph.nodes.some(({ kind }) => kind === "parent")) return;
    const audit = new UrlAudit({
      findTool: (name) => new ToolName(name).findIn(this.options.tools),
      graphOf: (name) => operations[name],
      producersFor: (name) =>
        (this.producers ??= new Producers(operations, this.schema)).ofParent(name),
    });
    audit.refuseUnencoded(graph, sources);
  }

  readerOf(query: Query): QueryReader {
    if (!this.readers.has(query)) this.readers.set(query, new QueryReader(this, query));
    return this.readers.get(query)!;
  }
}

/** The type of what a bridge gives. Undefined if the schema has no field for it. */
export function resultType(schema: GraphQLSchema, operation: string): GraphQLType | undefined {
  const [typeName = "", fieldName = ""] = operation.split(".");
  const type = schema.getType(typeName);
  if (fieldName === RESOLVE_REFERENCE) {
    return isObjectType(type) || isInterfaceType(type) ? type : undefined;
  }
  return isObjectType(type) ? type.getFields()[fieldName]?.type : undefined;
}

function whyUnused(schema: GraphQLSchema, operation: string): string {
  const [typeName = "", fieldName = ""] = operation.split(".");
  const type = schema.getType(typeName);
  if (isObjectType(type)) {
    const hint = didYouMean(fieldName, Object.keys(type.getFields())) ?? "";
    return `the type ${typeName} has no field "${fieldName}". ${hint}`.trimEnd();
  }
  const objectTypes = Object.values(schema.getTypeMap()).filter(isObjectType);
  const hint = didYouMean(typeName, objectTypes.map(String)) ?? "";
  return `the schema has no object type "${typeName}". ${hint}`.trimEnd();
}
