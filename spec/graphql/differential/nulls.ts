// Finds the places that a non-null failure has nulled. Only beneath them may executors differ.
import { getNullableType, getOperationAST, isNonNullType, isObjectType, Kind } from "graphql";
import type { Path } from "./journal.js";

export function isBeneath(path: Path | undefined, place: Path): boolean {
  return path?.length > place.length && place.every((key, index) => path[index] === key);
}

/** The places in `result` whose null rose from an error further down. */
export function nulledPlaces(result, args): Path[] {
  const places = new Map<string, Path>();
  for (const { path } of result.errors ?? []) {
    const place = path && firstNullAlong(path, result.data);
    if (place && risesTo(place, path, args)) places.set(place.join("."), place);
  }
  return [...places.values()];
}

/** Whether an error at `path` nulls `place`, since nothing on the way up to it can be null. */
export function risesTo(place: Path, path: Path | undefined, args): boolean {
  return isBeneath(path, place) && nonNullSteps(path, args).slice(place.length).every(Boolean);
}

function firstNullAlong(path: Path, data): Path | undefined {
  let value = data;
  for (const [index, key] of path.entries()) {
    if (value === null) return path.slice(0, index);
    value = value?.[key];
  }
  return undefined;
}

/** For each step of `path`, whether it is non-null on some type that has its field. */
function nonNullSteps(path: Path, { schema, document, operationName }): boolean[] {
  const objectTypes = Object.values(schema.getTypeMap()).filter(isObjectType);
  let nodes = [getOperationAST(document, operationName)];
  let types = [];
  return path.map((key) => {
    if (typeof key === "number") {
      types = types.flatMap((type) => getNullableType(type).ofType ?? []);
    } else {
      const fields = nodes.flatMap((node) => fieldsIn(node, document));
      nodes = fields.filter((field) => (field.alias ?? field.name).value === key);
      types = nodes.flatMap(({ name }) =>
        objectTypes.flatMap((type) => type.getFields()[name.value]?.type ?? []),
      );
    }
    return types.some(isNonNullType);
  });
}

function fieldsIn(node, document) {
  return (node.selectionSet?.selections ?? []).flatMap((selection) => {
    if (selection.kind === Kind.FIELD) return [selection];
    if (selection.kind === Kind.INLINE_FRAGMENT) return fieldsIn(selection, document);
    const fragment = document.definitions.find(({ name }) => name.value === selection.name.value);
    return fieldsIn(fragment, document);
  });
}
