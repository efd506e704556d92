// graphql-js finds an error's line by scanning the query from its start. For a long query with an
// error in every field that takes minutes, though the tokens know their lines already.
import { GraphQLError, parse, Source, type DocumentNode } from "graphql";

/** Leaves no text to scan. Errors about this document need `restoreLocations`. */
export function parseAndDropText(text: string): DocumentNode {
  const source = new Source(text);
  const document = parse(source);
  source.body = "";
  return document;
}

export function restoreLocations<Thrown>(error: Thrown): Thrown {
  if (!(error instanceof GraphQLError) || error.source?.body !== "") return error;
  const tokens = error.nodes?.flatMap(({ loc }) => loc?.startToken ?? []);
  return Object.assign(error, { locations: tokens?.map(({ line, column }) => ({ line, column })) });
}
