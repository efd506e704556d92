// Which bridges build the objects of a type, and where those stand in their outputs.
import { getNamedType, getNullableType, isListType, isObjectType } from "graphql";
import type { GraphQLSchema, GraphQLType } from "graphql";
import { RESOLVE_REFERENCE } from "../graphql/wiring.js";
import type { Check } from "./check.js";
import { expressionsWithin } from "./expressions.js";
import { ELEMENT, type Step } from "./value-paths.js";
import { membersOf } from "./schema-types.js";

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
    private readonly check: Check,
    schema: GraphQLSchema,
  ) {
    const wired = wiredNames(check);
    for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
      const owner = type.name;
      for (const { name: field, type: fieldType } of Object.values(type.getFields())) {
        const operation = `${owner}.${field}`;
        if (!check.bridges.has(operation) && !wired.has(field)) continue;
        const holder = { operation, owner, field, steps: elementSteps(fieldType) };
        for (const { name } of membersOf(schema, getNamedType(fieldType))) {
          if (!this.holders.has(name)) this.holders.set(name, []);
          this.holders.get(name)!.push(holder);
        }
      }
    }
  }

  of(typeName: string): Producer[] {
    const found: Producer[] = [];
    const routes = [{ type: typeName, steps: [] as Step[], through: [] as Holder[] }];
    for (const { type, steps, through } of routes) {
      found.push({ operation: `${type}.${RESOLVE_REFERENCE}`, steps });
      for (const holder of this.holders.get(type) ?? []) {
        const { operation, owner, field } = holder;
        const fromField = [...holder.steps, ...steps];
        if (this.check.bridges.has(operation)) {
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
function wiredNames({ graphs }: Check): Set<string> {
  const names = new Set<string>();
  for (const expression of expressionsWithin(graphs.flatMap(({ nodes }) => nodes))) {
    const parts = expression.kind === "object" ? expression.parts : [];
    for (const name of parts.flatMap(({ path }) => path)) names.add(name);
  }
  return names;
}

function elementSteps(declared: GraphQLType): Step[] {
  const type = getNullableType(declared);
  return isListType(type) ? [ELEMENT, ...elementSteps(type.ofType)] : [];
}
