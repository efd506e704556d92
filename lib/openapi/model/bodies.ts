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
import { bestOffer, offersIn, type Media } from "./media.js";
import { pascalCase } from "./names.js";
import { hasProperties, type Schemas } from "./schemas.js";
import type { Types } from "./types.js";

/** These say what was wrong with the client's input. Others may echo our credentials. */
const REFUSALS = [400, 409, 422];
const HOLDS_TEXT = new Set(["String", "BigInt", "JSON"]);

export function readBody(
  written: Fields,
  hint: string,
  types: Types,
  takeNote: TakeNote,
): Body | undefined {
  const { schemas } = types;
  // Only multipart can carry files.
  const upload = offersIn(written.content, schemas).find(
    ({ kind, schema }) => kind === "multipart" && types.hasFiles(schemas.of([schema])),
  );
  const media = upload ?? bestOffer(written.content, schemas);
  if (!media) return undefined;
  const schema = schemas.of([media.schema]);
  const encoding = bodyEncoding(media, schemas);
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
  return { input, mediaType, encoding, ...readEncodings(media, schemas, takeNote) };
}

function bodyEncoding({ kind, schema }: Media, schemas: Schemas): Body["encoding"] {
  if (kind === "text" || kind === "bytes") return kind;
  if (kind !== "json") return "fields";
  if (schemas.holdsBytes(schema)) return "bytes";
  const isContainer = ["object", "array"].includes(schemas.of([schema]).types.join());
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
    ({ content }) => bestOffer(content, types.schemas) ?? [],
  );
  const failures = {
    isNullIfMissing: method === "GET" && responses.has("404"),
    refusals: declaredRefusals([...responses.keys()]),
  };
  const [media] = offers;
  if (!media && method === "GET" && !isAlwaysEmpty([...responses.keys()])) {
    return { type: scalar("JSON"), encoding: "unknown", mediaType: undefined, ...failures };
  }
  if (!media || method === "HEAD") {
    return { type: scalar("Boolean"), encoding: "none", mediaType: undefined, ...failures };
  }

  const isBytes = media.kind === "bytes" || types.schemas.holdsBytes(media.schema);
  if (media.kind !== "json" || isBytes) {
    const encoding =
      media.kind !== "text" && (isBytes || media.kind === "multipart") ? "bytes" : "text";
    return { type: scalar("String"), encoding, mediaType: media.type, ...failures };
  }
  const schemas = offers.filter(({ kind }) => kind === "json").map(({ schema }) => schema);
  const type = answerType(schemas, pascalCase(hint, "Result"), types);
  const isString = schemas.every((it) => types.schemas.of([it]).types.join() === "string");
  // A long integer is text too.
  const holdsText = type.kind === "enum" || (type.kind === "scalar" && HOLDS_TEXT.has(type.name));
  const isNullIfText = schemas.length < offers.length && !holdsText;
  const encoding = isString ? "string" : "json";
  return { type, encoding, isNullIfText, mediaType: media.type, ...failures };
}

function declaredRefusals(statuses: string[]): number[] {
  // With no success beside it, `default` is the success.
  const hasDefault = statuses.includes("default") && statuses.some((it) => it.startsWith("2"));
  if (hasDefault || statuses.some((status) => /^4xx$/i.test(status))) return REFUSALS;
  return REFUSALS.filter((status) => statuses.includes(String(status)));
}

function isAlwaysEmpty(statuses: string[]): boolean {
  const good = statuses.filter((status) => status.startsWith("2"));
  return good.length > 0 && good.every((status) => status === "204" || status === "205");
}

/** Statuses may differ in their schemas. One that says nothing of its content does not count. */
function answerType(written: unknown[], hint: string, types: Types): Type {
  const isTelling = (one: unknown): boolean => {
    const schema = types.schemas.of([one]);
    const isOpen = ["", "object"].includes(schema.types.join());
    return !isOpen || hasProperties(schema) || schema.alternatives.length > 0;
  };
  const distinct = new Map(written.filter(isTelling).map((one) => [JSON.stringify(one), one]));
  const oneOf = [...distinct.values()];
  return types.of(oneOf.length > 1 ? [{ oneOf }] : oneOf, "answer", hint);
}
