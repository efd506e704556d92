// What the user asks of an import, and the operations that this leaves.
import { didYouMean } from "../../base/suggest.js";
import type { Endpoint } from "./endpoints.js";

export interface Choices {
  name: string;
  prefix?: boolean | undefined;
  baseUrl?: string | undefined;
  /** With either of these, only the operations that they name are imported. */
  tag?: string[] | undefined;
  operation?: string[] | undefined;
}

export function chosen(
  endpoints: Endpoint[],
  { tag: tags = [], operation: ids = [] }: Choices,
): Endpoint[] {
  if (tags.length + ids.length === 0) return endpoints;
  const idsOf = ({ id, name }: Endpoint): string[] => (id === undefined ? [name] : [id, name]);
  refuseUnknown("tag", tags, new Set(endpoints.flatMap((endpoint) => endpoint.tags)));
  refuseUnknown("operation", ids, new Set(endpoints.flatMap(idsOf)));
  return endpoints.filter(
    (endpoint) =>
      endpoint.tags.some((tag) => tags.includes(tag)) ||
      idsOf(endpoint).some((id) => ids.includes(id)),
  );
}

function refuseUnknown(what: string, names: string[], known: Set<string>): void {
  const unknown = names.find((name) => !known.has(name));
  if (unknown === undefined) return;
  const hint = didYouMean(unknown, known) ?? "";
  throw new Error(`The description has no ${what} ${JSON.stringify(unknown)}. ${hint}`.trimEnd());
}
