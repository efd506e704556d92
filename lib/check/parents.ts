// What bridges read through `with parent`, and what other bridges put there for them.
import { getNamedType, isObjectType } from "graphql";
import type { GraphQLNamedType, GraphQLObjectType, GraphQLSchema } from "graphql";
import { didYouMean } from "../base/suggest.js";
import { allReadOfParent } from "../graph/passes/prune.js";
import { ALL, NO_FIELDS, unionOf, type Selection } from "../graph/selection.js";
import { handWrittenNeeds } from "../graphql/schema/hand-written.js";
import { isBuiltIn } from "./bindings.js";
import type { Check } from "./check.js";
import { isRootType, typesWithin } from "./schema-types.js";

export class Parents {
  private readonly resolvers: Map<string, Selection>;
  private readonly reads = new Map<string, Selection>();
  private readonly wired = new Map<string, Set<string>>();
  /** Types whose objects can come from elsewhere, with fields that we cannot see. */
  private readonly open = new Set<GraphQLNamedType>();

  constructor(
    private readonly check: Check,
    private readonly schema: GraphQLSchema,
  ) {
    this.resolvers = handWrittenNeeds(schema);
    for (const [reader, needs] of this.resolvers) this.addRead(reader, needs);
    for (const operation of check.bridges.keys()) {
      this.addRead(operation, this.readOfParent(operation));
    }

    for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
      for (const field of Object.values(type.getFields())) {
        const operation = `${type.name}.${field.name}`;
        const isOwnCode = isRootType(schema, type) || this.resolvers.has(operation);
        const isSeen = Object.hasOwn(check.document.operations, operation);
        if (!isSeen && (isOwnCode || check.bridges.has(operation))) {
          this.open.add(getNamedType(field.type));
        }
      }
    }
  }

  /** Whether a `Type.field`, or the choice among a union's members, has code of its own. */
  resolvesItself(name: string): boolean {
    return this.check.bridges.has(name) || this.resolvers.has(name);
  }

  /** What the bridges and resolvers of a type read of its objects. */
  readOf({ name }: GraphQLNamedType): Selection {
    return this.reads.get(name) ?? NO_FIELDS;
  }

  noteWired({ name }: GraphQLObjectType, fields: Iterable<string>): void {
    this.wired.set(name, new Set([...(this.wired.get(name) ?? []), ...fields]));
  }

  noteOpen(type: GraphQLNamedType): void {
    this.open.add(type);
  }

  /** To be called once all outputs have been noted. */
  checkReads(): void {
    const { check, schema } = this;
    if (check.mayLackBlocks) return;
    const open = typesWithin(schema, this.open, (operation) => !check.bridges.has(operation));
    for (const [operation, block] of check.bridges) {
      const type = schema.getType(operation.split(".")[0]!);
      if (!isObjectType(type) || open.has(type) || !this.wired.has(type.name)) continue;
      const names = ["__typename", ...Object.keys(type.getFields()), ...this.wired.get(type.name)!];
      for (const [{ span }, { declaration, steps }] of check.bindings.get(block)!.reads) {
        const key = steps[0]?.key;
        if (!isBuiltIn(declaration, "parent") || typeof key !== "string") continue;
        if (names.includes(key)) continue;
        const message = `${type.name} has no field "${key}", and no bridge wires one`;
        const hint = didYouMean(key, names) ?? `Wire .${key} where each ${type.name} is built.`;
        check.report("unknown-field", span, message, hint);
      }
    }
  }

  private addRead(reader: string, read: Selection): void {
    const typeName = reader.split(".")[0]!;
    this.reads.set(typeName, unionOf([this.reads.get(typeName) ?? NO_FIELDS, read]));
  }

  /** A bridge with an error may read anything. */
  private readOfParent(operation: string): Selection {
    const graph = this.check.document.operations[operation];
    return graph && this.check.isGraphIntact(graph) ? allReadOfParent(graph) : ALL;
  }
}
