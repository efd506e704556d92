// The inputs of `httpCall`, at every depth. The types see to it that no key goes unexplained.
import type { BATCH_KEYS } from "../../upstream/bulk.js";
import type { LOGIN_KEYS, OAUTH2_KEYS } from "../../upstream/login-settings.js";
import type { PAGES_KEYS } from "../../upstream/pages.js";
import { LIST_STYLES } from "../../upstream/parameters.js";
import type { HTTP_KEYS, RESPONSE_FORMS } from "../../upstream/settings.js";
import { property, type Entity } from "./entity.js";

type Meaning = string | { text: string; members: () => Entity[] };
type Meanings<Keys extends readonly string[]> = Record<Keys[number], Meaning>;

const BATCH: Meanings<typeof BATCH_KEYS> = {
  by: "The data field that holds a call's key.",
  match: "The path of the key in a row, by default `by`. Keys are compared as text.",
  rows: "The path of the rows in the body, by default the body itself.",
  many: "If true, each call gets the list of all its rows.",
  maxSize: "The most keys in one request, by default 100.",
};

const PAGES: Meanings<typeof PAGES_KEYS> = {
  items: "The path of a page's items, by default the body itself.",
  next: "The path of the next page's URL, which may be relative.",
  cursor: "The path of the next cursor. It needs `param`.",
  param: "The field of the body or query that takes the cursor.",
  page: "The field of the body or query that counts pages, from its wired value or else 1.",
  offset: "The field of the body or query that counts items, from its wired value or else 0.",
  hasMore: "The path of a flag that ends the paging when it is false.",
  limit: "Stops at this many items.",
  maxPages: "The most pages to ask for, by default 100. Needing more is an error.",
};

const OAUTH2: Meanings<typeof OAUTH2_KEYS> = {
  tokenUrl: "The URL that gives out tokens.",
  clientId: "The id of the client.",
  clientSecret: "The secret of the client.",
  scope: "The scope to ask for, as text or a list.",
  audience: "The API that the token is for.",
  sendIn: 'Where the id and secret go: `"basic"` (the default) or `"body"`.',
};

const LOGIN: Meanings<typeof LOGIN_KEYS> = {
  request: { text: "The call that logs in, as an input for `httpCall`.", members: httpInputs },
  token: "The path of the token in the answer.",
  lifetime: "Seconds, or their path in the answer. Without it, a token is kept until refused.",
  header: "The header that takes the token, by default `Authorization`.",
  prefix: 'The text before the token, by default `"Bearer "`.',
};

const RESPONSES: Record<(typeof RESPONSE_FORMS)[number], string> = {
  full: "`{ status, headers, body, links }`, and no status is an error",
  json: "the body parsed as JSON, whatever its type",
  text: "the body as text, unparsed",
  base64: "the bytes of the body in base64",
  lines: "NDJSON as a list",
  events:
    "in a `__Subscribe` bridge, Server-Sent Events or NDJSON as a stream of `{ event, id, data }`",
  xml: "XML as an object, with attributes as `@name` and every value as text",
};

const FORMS = Object.entries(RESPONSES).map(([form, result]) => `- \`"${form}"\`: ${result}`);
const STYLES = LIST_STYLES.map((style) => `\`"${style}"\``).join(", ");

const HTTP: Meanings<typeof HTTP_KEYS> = {
  query: "Query parameters, whatever the method.",
  lists: `How a query or form writes lists: ${STYLES}, or an object with one for each parameter.`,
  body: "The exact body, with its nulls, in place of the data fields.",
  bodyBase64: "The bytes of the body, as base64 text.",
  defaultBody: "If false, a write without data has no body, where it would have `{}`.",
  partTypes: "The content types of the parts of a multipart body, by name.",
  response: `What the call gives, in place of the parsed body:\n\n${FORMS.join("\n")}`,
  xmlLists: "The names of the XML elements that are lists even when there is one.",
  retries: "How often to try again after a passing failure.",
  maxBytes: "The largest body to accept.",
  timeoutMs: "This call's own time limit, in place of the default.",
  dedupe: "If true, equal GET and HEAD calls that are in flight together share one request.",
  write: "Whether the call changes something. `false` marks a POST that only reads.",
  batch: group("Sends calls that differ only in the data field `by` as one request.", BATCH),
  pages: group("Gives the items of all pages as one list. `true` follows `Link` headers.", PAGES),
  oauth2: group("Logs in with OAuth 2 client credentials, and keeps the token.", OAUTH2),
  login: group("Logs in with a request of your own, and keeps the token.", LOGIN),
  openapi: "The OpenAPI description that the call is checked against, relative to this file.",
};

export function httpInputs(): Entity[] {
  return entitiesOf({
    baseUrl:
      "The start of the URL. Placeholders are percent-encoded, and one in the host takes only letters, digits, `-`, `_` and `.`.",
    path: "The rest of the URL.",
    method: "The HTTP method.",
    headers: "The headers of the request.",
    cache: '`"auto"`, or seconds.',
    http: group("Further options.", HTTP),
  });
}

function group(text: string, meanings: Record<string, Meaning>): Meaning {
  return { text, members: () => entitiesOf(meanings) };
}

function entitiesOf(meanings: Record<string, Meaning>): Entity[] {
  return Object.entries(meanings).map(([name, meaning]) => {
    if (typeof meaning === "string") return property(name, meaning);
    return { ...property(name, meaning.text), members: meaning.members };
  });
}
