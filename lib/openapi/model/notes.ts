// The notes that follow from the finished types.
import { argumentsOf, innermost } from "./api.js";
import type { NamedType, Note, Operation, Type } from "./api.js";

export function notesOnTypes(operations: Operation[], types: NamedType[]): Note[] {
  const objects = types.filter((type) => "fields" in type);
  const inFields = objects.flatMap(({ name, fields }) =>
    fields.flatMap((field) => ifUnclear(`${name}.${field.name}`, field.type)),
  );
  const onSubtypes = objects.flatMap(({ name, subtypes = [] }): Note[] => {
    if (subtypes.length === 0) return [];
    const reason = `They cannot be found or told apart, so it lacks the fields of ${subtypes.join(", ")}`;
    return [{ kind: "omitted", subject: `The subtypes of ${name}`, reason }];
  });
  return [...operations.flatMap(unclearIn), ...inFields, ...onSubtypes];
}

function unclearIn(operation: Operation): Note[] {
  const field = `${operation.root}.${operation.name}`;
  const inArguments = argumentsOf(operation).flatMap(({ name, type }) =>
    ifUnclear(`${field}(${name}:)`, type),
  );
  return [...ifUnclear(field, operation.answer.type), ...inArguments];
}

function ifUnclear(subject: string, type: Type): Note[] {
  const inner = innermost(type);
  const reason = inner.kind === "scalar" ? inner.unclear : undefined;
  return reason ? [{ kind: "json", subject, reason }] : [];
}
