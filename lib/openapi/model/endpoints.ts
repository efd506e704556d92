// The operations as the description lists them, each with the name of its field.
import { hasFields, type Fields } from "../../base/values.js";
import type { Description } from "../read/description.js";
import { entriesOf, METHODS, textOf, textsOf } from "../read/loose.js";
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

/** All that wish for one name give it up, so that none depends on their order in the file. */
function giveNames(endpoints: Endpoint[]): void {
  const namespace = new Namespace();
  let unnamed = endpoints;
  for (const wishOf of [nameFromId, nameFromTag, nameFromPath]) {
    const wishes = unnamed.map(wishOf);
    const counts = new Map<string, number>();
    for (const wish of wishes) counts.set(wish, (counts.get(wish) ?? 0) + 1);
    unnamed = unnamed.filter((endpoint, index) => {
      const wish = wishes[index]!;
      if (wish === "" || counts.get(wish)! > 1 || namespace.has(wish)) return true;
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
