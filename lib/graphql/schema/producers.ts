// Which bridges build the objects of a type, and where those stand in their outputs.
import { getNamedType, isObjectType } from "graphql";
import type { GraphQLSchema } from "graphql";
import { expressionsWithin } from "../../graph/edges.js";
import type { BridgeDocument, Graph } from "../../graph/model.js";
import { ELEMENT, type Step } from "../../graph/value-paths.js";
import { lookupOf } from "./special-bridges.js";
import { listDepth, membersOf } from "./types.js";

/** Types can hold each other without end. The shortest routes are tried first. */
const MAX_ROUTES = 100;

export interface Producer {
  operation: string;
  steps: Step[];
}

/** A field of the type `owner`, and the steps from its value to an object. */
interface Holder extends Producer {
  owner: string;
  field: string;
}

export class Producers {
  private readonly holders = new Map<string, Holder[]>();

  constructor(
    private readonly operations: BridgeDocument["operations"],
    schema: GraphQLSchema,
  ) {
    const wired = wiredNames(Object.values(operations));
    for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
      const owner = type.name;
      for (const { name: field, type: fieldType } of Object.values(type.getFields())) {
        const operation = `${owner}.${field}`;
        if (!Object.hasOwn(operations, operation) && !wired.has(field)) continue;
        const steps = new Array<Step>(listDepth(fieldType)).fill(ELEMENT);
        const holder = { operation, owner, field, steps };
        for (const { name } of membersOf(schema, getNamedType(fieldType))) {
          if (!this.holders.has(name)) this.holders.set(name, []);
          this.holders.get(name)!.push(holder);
        }
      }
    }
  }

  /** Those of the objects that this bridge gets as its `parent`. */
  ofParent(bridge: string): Producer[] {
    const typeName = bridge.split(".")[0]!;
    const found: Producer[] = [];
    const routes = [{ type: typeName, steps: [] as Step[], through: [] as Holder[] }];
    for (const { type, steps, through } of routes) {
      found.push({ operation: lookupOf(type), steps });
      for (const holder of this.holders.get(type) ?? []) {
        const { operation, owner, field } = holder;
        const fromField = [...holder.steps, ...steps];
        if (Object.hasOwn(this.operations, operation)) {
          found.push({ operation, steps: fromField });
        } else if (!through.includes(holder) && routes.length < MAX_ROUTES) {
          routes.push({ type: owner, steps: [field, ...fromField], through: [...through, holder] });
        }
      }
    }
    return found;
  }
}

/** The names of the fields that any bridge writes into an object. */
function wiredNames(graphs: Graph[]): Set<string> {
  const names = new Set<string>();
  for (const expression of expressionsWithin(graphs.flatMap(({ nodes }) => nodes))) {
    const parts = expression.kind === "object" ? expression.parts : [];
    for (const name of parts.flatMap(({ path }) => path)) names.add(name);
  }
  return names;
}
