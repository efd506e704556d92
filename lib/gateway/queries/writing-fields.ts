import type { FieldNode, GraphQLSchema } from "graphql";
import { planOf, type SelectedField } from "../../graphql/selecting/selected-fields.js";
import { wiringOf } from "../../graphql/transform.js";
import { BySelection } from "../by-selection.js";

/** The fields that have a write among their inner ones. Unknown with a document for each request. */
export function writingFields(schema: GraphQLSchema): BySelection<Set<FieldNode>> | undefined {
  const wiring = wiringOf(schema);
  if (!wiring) return undefined;
  return new BySelection(schema, (roots) => {
    const found = new Set<FieldNode>();
    const known = new Map<SelectedField[], boolean>();

    function leadsToWrite(field: SelectedField): boolean {
      if (hasWrite(field.inner)) found.add(field.node);
      return found.has(field.node) || planOf(field, wiring!)?.writes !== undefined;
    }
    function hasWrite(fields: SelectedField[]): boolean {
      if (!known.has(fields)) known.set(fields, fields.filter(leadsToWrite).length > 0);
      return known.get(fields)!;
    }
    hasWrite(roots);
    return found;
  });
}
