// Requests that a description can ask for, and a bridge cannot make.
import { Unsupported, type Operation } from "./api.js";
import { listStyle } from "./parameters.js";

export function checkSendable(operation: Operation): Operation {
  const { parameters, body } = operation;
  const wired = parameters.filter(({ location }) => location === "query" || location === "header");
  const formLists = new Map(Object.entries(body?.lists ?? {}));
  if (formLists.has("__proto__") || wired.some(({ key }) => key === "__proto__")) {
    throw new Unsupported("No wire can lead to a parameter named __proto__");
  }

  // `http.lists` has one style for a name, in the query and in the form.
  for (const { key, location, form, style, explode } of wired) {
    if (location !== "query" || form !== "list" || !formLists.has(key)) continue;
    if (formLists.get(key) === listStyle(style, explode)) continue;
    throw new Unsupported(
      `Its query and its form write ${JSON.stringify(key)} in different styles`,
    );
  }
  return operation;
}
