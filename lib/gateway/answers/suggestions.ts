// "Did you mean" gives a schema away name by name, so it goes when introspection does.
import { GraphQLError } from "graphql";

const SUGGESTION = / Did you mean [^?]*\?/g;

export function withoutSuggestion(error: GraphQLError): GraphQLError {
  const { message, nodes, extensions } = error;
  // Messages quote the client, and a search past the last "?" could be made to take quadratic time.
  const end = message.lastIndexOf("?") + 1;
  const cut = message.slice(0, end).replace(SUGGESTION, "") + message.slice(end);
  return cut === message ? error : new GraphQLError(cut, { nodes, extensions });
}
