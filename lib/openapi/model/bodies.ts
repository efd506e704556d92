// What an operation is sent, and what it answers.
import type { Fields } from "../../base/values.js";
import { textOf } from "../read/loose.js";
import {
  scalar,
  unclear,
  type Body,
  type OperationResponse,
  type TakeNote,
  type Type,
} from "./api.js";
import { readEncodings } from "./encodings.js";
import { chooseMedia, type Media } from "./media.js";
import { pascalCase } from "./names.js";
import { hasProperties, isBinary, type Schema } from "./schemas.js";
import type { Types } from "./types.js";

/** These say what was wrong with the client's input. Others may echo our credentials. */
const REFUSALS = [400, 409, 422];

export function readBody(
  written: Fields,
  hint: string,
  types: Types,
  takeNote: TakeNote,
): Body | undefined {
  const media = chooseMedia(written.content, (schema) => holdsBytes(schema, types));
  if (!media) return undefined;
  const schema = types.schemas.of([media.schema]);
  const encoding = bodyEncoding(media, schema);
  const isStructured = encoding === "fields" || encoding === "jsonValue";
  const use = media.kind === "multipart" ? "multipart" : "input";
  const mediaType = media.type ?? (isStructured ? "application/json" : "application/octet-stream");
  const remark = encoding === "bytes" ? "The bytes, in base64." : undefined;
  // Only an object has parts, whatever the description says.
  const hasNoParts = use === "multipart" && schema.types.some((type) => type !== "object");
  const structure = (): Type =>
    hasNoParts ? unclear("Its parts are not described.") : types.of([media.schema], use, hint);
  const input = {
    name: "input",
    key: "input",
    type: isStructured ? structure() : scalar("String"),
    isRequired: written.required === true,
    description: [textOf(written.description), remark].filter(Boolean).join("\n\n") || undefined,
  };
  return { input, mediaType, encoding, ...readEncodings(media, types.schemas, takeNote) };
}

function holdsBytes(written: unknown, types: Types): boolean {
  return isBinary(types.schemas.of([written]).keywords);
}

function bodyEncoding({ kind }: Media, schema: Schema): Body["encoding"] {
  if (kind === "text" || kind === "bytes") return kind;
  if (kind !== "json") return "fields";
  if (isBinary(schema.keywords)) return "bytes";
  const isContainer = ["object", "array"].includes(schema.types.join());
  return isContainer ? "fields" : "jsonValue";
}

/** The responses that mean success, lowest status first. */
export function successes(responses: Map<string, Fields>): Fields[] {
  const statuses = [...responses.keys()].filter((status) => status.startsWith("2")).sort();
  const chosen = statuses.length > 0 ? statuses : ["default"];
  return chosen.map((status) => responses.get(status) ?? {});
}

export function readResponse(
  method: string,
  responses: Map<string, Fields>,
  hint: string,
  types: Types,
): OperationResponse {
  const offers = successes(responses).flatMap(
    ({ content }) => chooseMedia(content, (schema) => holdsBytes(schema, types)) ?? [],
  );
  const failures = {
    isNullIfMissing: method === "GET" && responses.has("404"),
    refusals: REFUSALS.filter((status) => responses.has(String(status))),
  };
  const [media] = offers;
  if (!media || method === "HEAD") {
    return { type: scalar("Boolean"), encoding: "none", mediaType: undefined, ...failures };
  }

  const isBytes = media.kind === "bytes" || holdsBytes(media.schema, types);
  if (media.kind !== "json" || isBytes) {
    const encoding =
      media.kind !== "text" && (isBytes || media.kind === "multipart") ? "bytes" : "text";
    return { type: scalar("String"), encoding, mediaType: media.type, ...failures };
  }
  const schemas = offers.filter(({ kind }) => kind === "json").map(({ schema }) => schema);
  const type = answerType(schemas, pascalCase(hint, "Result"), types);
  return { type, encoding: "json", mediaType: media.type, ...failures };
}

/** Statuses may differ in their schemas. One that says nothing of its content does not count. */
function answerType(written: unknown[], hint: string, types: Types): Type {
  const isTelling = (one: unknown): boolean => {
    const schema = types.schemas.of([one]);
    const isOpen = ["", "object"].includes(schema.types.join());
    return !isOpen || hasProperties(schema) || schema.alternatives.length > 0;
  };
  const distinct = new Map(written.filter(isTelling).map((one) => [JSON.stringify(one), one]));
  const anyOf = [...distinct.values()];
  return types.of(anyOf.length > 1 ? [{ anyOf }] : anyOf, "answer", hint);
}
