// A router sends an entity's key and the fields that others `@requires`, and expects both to be there.
import { withFields } from "../../base/instances.js";
import { hasFields, isPlainObject } from "../../base/values.js";

/** The entity, with what it lacks taken from the representation, at any depth. A null stays. */
export function overRepresentation(entity: unknown, representation: unknown): unknown {
  if (!hasFields(entity) || !isPlainObject(representation)) return entity;
  const added: [string, unknown][] = [];
  for (const [name, sent] of Object.entries(representation)) {
    // It may name an interface. The subgraph's library sets the entity's own.
    if (name === "__typename") continue;
    const given = entity[name];
    const merged = given === undefined ? sent : overRepresentation(given, sent);
    if (merged !== given) added.push([name, merged]);
  }
  return added.length === 0 ? entity : withFields(entity, added);
}
