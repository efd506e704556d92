// The playground runs the user's tools, and any site that they visit can send requests to loopback.
import type { IncomingMessage } from "node:http";
import { text } from "node:stream/consumers";
import { hasFields } from "../../base/values.js";
import type { Draft } from "./protocol.js";

const MAX_BODY_BYTES = 8 * 1024 * 1024;

export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export function checkSender({ headers, socket }: IncomingMessage): void {
  // A site can point a name of its own at 127.0.0.1, but the name still shows in Host.
  const port = socket.localPort === 80 ? "" : `:${socket.localPort}`;
  const hosts = [`127.0.0.1${port}`, `localhost${port}`];
  if (!hosts.includes(headers.host ?? "")) {
    throw new Refusal(403, `The playground answers only as ${hosts.join(" or ")}`);
  }
  const site = headers["sec-fetch-site"] ?? "none";
  const isOwnOrigin = headers.origin === undefined || headers.origin === `http://${headers.host}`;
  if (!isOwnOrigin || (site !== "none" && site !== "same-origin")) {
    throw new Refusal(
      403,
      "The playground refuses requests from other sites. Type its address into the address bar.",
    );
  }
}

/** `nonce` admits the style sheet that CodeMirror writes. */
export function securityHeaders(nonce: string): Record<string, string> {
  const policy = [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src data:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ];
  return {
    "content-security-policy": policy.join("; "),
    "x-frame-options": "DENY",
    "x-content-type-options": "nosniff",
    "cross-origin-opener-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
    "cache-control": "no-store",
  };
}

export async function readDraft(request: IncomingMessage): Promise<Draft> {
  const { "content-type": type = "", "content-length": length } = request.headers;
  if (!/^application\/json\s*(;|$)/i.test(type)) {
    throw new Refusal(415, "Send the request with the header Content-Type: application/json");
  }
  // Node reads no further than a declared length.
  if (length === undefined) throw new Refusal(411, "Send the request with a Content-Length");
  if (Number(length) > MAX_BODY_BYTES) {
    throw new Refusal(413, "The files and the input are larger than 8 MB together");
  }
  const body = await text(request);
  let draft: unknown;
  try {
    draft = JSON.parse(body);
  } catch {
    throw new Refusal(400, "The request body is not valid JSON");
  }
  if (isDraft(draft)) return draft;
  throw new Refusal(400, "The request needs files, operation, fields, input and parent");
}

function isDraft(value: unknown): value is Draft {
  if (!hasFields(value)) return false;
  const { files, fields, operation, input, parent } = value;
  if (!Array.isArray(files) || !Array.isArray(fields) || !files.every(hasFields)) return false;
  const ofFiles = files.flatMap((file) => [file.filename, file.text]);
  return [operation, input, parent, ...fields, ...ofFiles].every((it) => typeof it === "string");
}
