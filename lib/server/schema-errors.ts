// Turns the errors of GraphQL's libraries into errors that show their places in the schema's files.
import { GraphQLError, type Source } from "graphql";
import { locate, renderExcerpt } from "../base/source.js";
import { messageOf } from "../base/values.js";

/** One error for them all. Any of them that has no place names the files instead. */
export function schemaError(
  errors: readonly GraphQLError[],
  files: string[],
  options?: ErrorOptions,
): Error {
  return new Error(errors.map((error) => describe(error, files)).join("\n\n"), options);
}

export function throwIfAny(errors: readonly GraphQLError[], files: string[] = []): void {
  if (errors.length > 0) throw schemaError(errors, files);
}

/** The subgraph library wraps several errors in one, in a way that depends on its version. */
export function subgraphError(cause: unknown, files: string[]): Error {
  const { causes, errors } = cause as { causes?: unknown[]; errors?: unknown[] };
  const unwrapped = (causes ?? errors ?? [cause]).map((error) =>
    error instanceof GraphQLError ? error : new GraphQLError(messageOf(error)),
  );
  return schemaError(unwrapped, files, { cause });
}

function describe(
  { message, nodes = [], source, positions }: GraphQLError,
  files: string[],
): string {
  const excerpts = nodes.flatMap(({ loc }) => (loc ? excerpt(loc.source, loc.start, loc.end) : []));
  const [offset] = positions ?? [];
  if (excerpts.length === 0 && source && offset !== undefined) {
    excerpts.push(excerpt(source, offset, offset + 1));
  }
  if (excerpts.length === 0 && files.length > 0) excerpts.push(` --> ${files.join(", ")}`);
  return [message, ...excerpts].join("\n");
}

function excerpt({ name, body }: Source, start: number, end: number): string {
  const source = { filename: name, text: body };
  return renderExcerpt(source, locate(source, { source: 0, start, end }));
}

/** Gives what `read` does, and turns a `GraphQLError` that it throws into one that shows its places. */
export function withExcerpts<T>(files: string[], read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw cause instanceof GraphQLError ? schemaError([cause], files, { cause }) : cause;
  }
}
