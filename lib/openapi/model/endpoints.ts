// The operations as the description lists them, each with the name of its field.
import { groupBy } from "../../base/group-by.js";
import { didYouMean } from "../../base/suggest.js";
import { hasFields, type Fields } from "../../base/values.js";
import type { Description } from "../read/description.js";
import { entriesOf, listOf, METHODS, textOf, textsOf } from "../read/loose.js";
import { camelCase, Namespace, pascalCase } from "./names.js";

export interface Endpoint {
  method: string;
  path: string;
  id: string | undefined;
  tags: string[];
  /** Without the API's prefix. */
  name: string;
  written: Fields;
  pathItem: Fields;
}

/** All get their names before any is chosen, so that `--tag` changes none. */
export function listEndpoints({ root, references }: Description): Endpoint[] {
  const endpoints: Endpoint[] = [];
  for (const [path, item] of entriesOf(root.paths)) {
    if (path.startsWith("x-")) continue;
    const pathItem = { ...references.follow(item), ...(hasFields(item) && item) };
    for (const [method, operation] of entriesOf(pathItem)) {
      if (!METHODS.includes(method) || !operation) continue;
      const written = references.follow(operation);
      const id = textOf(written.operationId);
      const tags = textsOf(written.tags);
      endpoints.push({ method: method.toUpperCase(), path, id, tags, name: "", written, pathItem });
    }
  }
  giveNames(endpoints.filter(({ method }) => method === "GET"));
  giveNames(endpoints.filter(({ method }) => method !== "GET"));
  return endpoints;
}

/** Those of the path, then those of the operation. */
export function parametersOf(
  { pathItem, written }: Endpoint,
  { references }: Description,
): Fields[] {
  const declared = [...listOf(pathItem.parameters), ...listOf(written.parameters)];
  return declared.map((parameter) => references.follow(parameter));
}

export function responsesOf(
  { written }: Endpoint,
  { references }: Description,
): Map<string, Fields> {
  const responses = entriesOf(written.responses);
  return new Map(responses.map(([status, response]) => [status, references.follow(response)]));
}

/** Those that the user has named, or else all. */
export function chosen(endpoints: Endpoint[], tags: string[] = [], ids: string[] = []): Endpoint[] {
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

/** All that wish for one name give it up, so that none depends on their order in the file. */
function giveNames(endpoints: Endpoint[]): void {
  const namespace = new Namespace();
  let unnamed = endpoints;
  for (const wishOf of [nameFromId, nameFromTag, nameFromPath]) {
    const wishes = unnamed.map(wishOf);
    const rivals = groupBy(wishes, (wish) => wish);
    unnamed = unnamed.filter((endpoint, index) => {
      const wish = wishes[index]!;
      if (wish === "" || rivals.get(wish)!.length > 1 || namespace.has(wish)) return true;
      endpoint.name = namespace.claim([wish]);
      return false;
    });
  }
  const inOrder = unnamed.toSorted((a, b) => (a.path + a.method < b.path + b.method ? -1 : 1));
  for (const endpoint of inOrder) endpoint.name = namespace.claim([nameFromPath(endpoint)]);
}

function nameFromId({ id = "" }: Endpoint): string {
  return camelCase(id);
}

function nameFromTag(endpoint: Endpoint): string {
  const [tag = ""] = endpoint.tags;
  const id = nameFromId(endpoint);
  return id && camelCase(tag) && camelCase(tag) + pascalCase(id);
}

/** `GET /pets/{id}/toys` is `getPetsByIdToys`. */
function nameFromPath({ method, path }: Endpoint): string {
  return camelCase(`${method} ${path === "/" ? "root" : path.replaceAll("{", " by ")}`);
}
