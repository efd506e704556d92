// "Did you mean" gives a schema away name by name, so it goes when introspection does.
import { GraphQLError, type ExecutionResult } from "graphql";
import type { Execute } from "./runner.js";

export function withoutSuggestion(error: GraphQLError): GraphQLError {
  const { message, nodes, extensions } = error;
  const start = message.lastIndexOf(" Did you mean ");
  if (start < 0 || !message.endsWith("?")) return error;
  return new GraphQLError(message.slice(0, start), { nodes, extensions });
}

/** Variables are checked as the operation starts, and their errors suggest names too. */
export function suggestingNothing(execute: Execute): Execute {
  return (args) => {
    const result = execute(args);
    return result instanceof Promise ? result.then(withoutSuggestions) : withoutSuggestions(result);
  };
}

function withoutSuggestions(result: ExecutionResult): ExecutionResult {
  if (result.data !== undefined) return result;
  return { ...result, errors: result.errors!.map(withoutSuggestion) };
}
