// Which definitions and bridges go in which file.
import type { Block } from "../../parser/syntax.js";
import { partsOf, reachableFrom, scalar, typesOf } from "../model/api.js";
import type { Api, NamedType, Operation } from "../model/api.js";
import { camelCase, kebabCase, Namespace } from "../model/names.js";
import { linkBridge, operationBridge } from "./bridge.js";
import {
  operationField,
  outputField,
  printDefinitions,
  rootDefinition,
  scalarDefinitions,
  typeDefinition,
} from "./schema.js";
import { block, path, printBlocks, set, using } from "./syntax.js";
import { SharedBlocks } from "./tools.js";

/** The operations of one tag, and the types that only they use. */
interface Chapter {
  name: string;
  operations: Operation[];
  types: NamedType[];
}

/** Windows keeps these for devices, whatever follows the dot. */
const DEVICE_NAME = /^(con|prn|aux|nul|(com|lpt)\d)$/;
const UNTAGGED = "operations";

/** The text of each file, by its name. */
export function writeFiles(
  api: Api,
  descriptionFile: string,
  onProgress: (done: number) => void,
): Map<string, string> {
  const names = new Namespace();
  const sharedName = claimFileName(names, kebabCase(api.name));
  const chapters = chaptersOf(api, names);
  const sharedTypes = distributeTypes(api.types, chapters);

  const files = new Map<string, string>();
  const shared = new SharedBlocks(api, descriptionFile);
  const definedRoots = new Set<string>();
  let done = 0;
  for (const { name, operations, types } of chapters) {
    const roots = ["Query", "Mutation"].flatMap((root) => {
      const fields = operations.filter((it) => it.root === root).map((it) => operationField(it));
      if (fields.length === 0) return [];
      const definition = rootDefinition(root, fields, definedRoots.has(root));
      definedRoots.add(root);
      return [definition];
    });
    const bridges = operations.map((operation) => operationBridge(operation, shared));
    files.set(`${name}.graphql`, printDefinitions([...roots, ...types.map(typeDefinition)]));
    files.set(`${name}.bridge`, printBlocks([...bridges, ...linkBridges(types, shared)]));
    onProgress((done += operations.length));
  }

  const bridges = linkBridges(sharedTypes, shared);
  const definitions = [
    ...scalarDefinitions([...api.operations.flatMap(typesOf), ...api.types.flatMap(partsOf)]),
    ...sharedTypes.map(typeDefinition),
  ];
  if (!definedRoots.has("Query")) {
    const name = `${api.name}Version`;
    const description = "The version of the API, which has nothing else to read.";
    const field = outputField({ name, description, type: scalar("String") });
    definitions.unshift(rootDefinition("Query", [field], false));
    const version = set(path("o"), api.version ?? null);
    bridges.push(block("bridge", `Query.${name}`, [using("output", "o")], [version]));
  }
  if (definitions.length > 0) files.set(`${sharedName}.graphql`, printDefinitions(definitions));
  return files.set(`${sharedName}.bridge`, printBlocks([...shared.blocks(), ...bridges]));
}

/** What the files that are named after an import start with. */
export function fileNameOf(importName: string): string {
  return claimFileName(new Namespace(), kebabCase(camelCase(importName)));
}

function claimFileName(names: Namespace, wish: string): string {
  return names.claim([DEVICE_NAME.test(wish) ? "" : wish, `${wish}-${UNTAGGED}`]);
}

function chaptersOf({ operations, prefix }: Api, names: Namespace): Chapter[] {
  const chapters = new Map<string | undefined, Chapter>();
  for (const operation of operations) {
    const { tag } = operation;
    if (!chapters.has(tag)) {
      const words = [kebabCase(prefix), kebabCase(tag ?? "") || UNTAGGED];
      const name = claimFileName(names, words.filter(Boolean).join("-"));
      chapters.set(tag, { name, operations: [], types: [] });
    }
    chapters.get(tag)!.operations.push(operation);
  }
  return [...chapters.values()];
}

/** Gives each chapter its own types, and returns those that several use. */
function distributeTypes(types: NamedType[], chapters: Chapter[]): NamedType[] {
  const owners = new Map<NamedType, Chapter | null>();
  for (const chapter of chapters) {
    for (const type of reachableFrom(chapter.operations.flatMap(typesOf))) {
      owners.set(type, owners.has(type) ? null : chapter);
    }
  }
  for (const type of types) owners.get(type)?.types.push(type);
  return types.filter((type) => owners.get(type) === null);
}

function linkBridges(types: NamedType[], shared: SharedBlocks): Block[] {
  return types.flatMap((type) =>
    type.kind === "object" ? type.links.map((link) => linkBridge(type, link, shared)) : [],
  );
}
