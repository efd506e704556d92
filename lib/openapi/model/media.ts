// Which of the media types that an operation offers the gateway uses.
import type { Fields } from "../../base/values.js";
import { entriesOf, fieldsOf } from "../read/loose.js";
import type { Schemas } from "./schemas.js";

export interface Media {
  kind: "json" | "form" | "multipart" | "text" | "bytes";
  /** One that can be sent: never a range such as `image/*`. */
  type: string | undefined;
  schema: unknown;
  encoding: Fields;
}

const BEST_FIRST: Media["kind"][] = ["json", "form", "multipart", "text", "bytes"];
const TEXT_TYPE = /^text\/|[/+.-](xml|yaml|csv|ndjson|jsonl|json-seq|javascript|graphql|sql|jwt)$/;
export const SENDABLE = /^[\w.+-]+\/[\w.+-]+(\s*;[\x20-\x7e]*)?$/;

function essence(type: string): string {
  return type.split(";")[0]!.trim().toLowerCase();
}

export function isJsonType(type: string): boolean {
  return /(^|[/+]|x-(amz-)?)json(-[\d.]+)?$/.test(essence(type));
}

function kindOf(type: string, holdsBytes: boolean, hasSchema: boolean): Media["kind"] {
  const bare = essence(type);
  if (isJsonType(bare)) return "json";
  if (bare === "application/x-www-form-urlencoded") return "form";
  if (bare === "multipart/form-data") return "multipart";
  if (TEXT_TYPE.test(bare)) return "text";
  const isOpen = bare === "*/*" || bare === "application/*" || !bare.includes("/");
  return isOpen && hasSchema && !holdsBytes ? "json" : "bytes";
}

export function offersIn(content: unknown, schemas: Schemas): Media[] {
  return entriesOf(content).map(([type, written]) => {
    const { schema, encoding } = fieldsOf(written);
    return {
      kind: kindOf(type, schemas.holdsBytes(schema), schema !== undefined),
      type: SENDABLE.test(type) ? type : undefined,
      schema,
      encoding: fieldsOf(encoding),
    };
  });
}

export function bestOffer(content: unknown, schemas: Schemas): Media | undefined {
  return offersIn(content, schemas).sort(byPreference)[0];
}

/** The best kind first. Within a kind, one with a schema, and then plain JSON. */
function byPreference(a: Media, b: Media): number {
  const prefer = (test: (media: Media) => boolean): number => Number(test(b)) - Number(test(a));
  return (
    BEST_FIRST.indexOf(a.kind) - BEST_FIRST.indexOf(b.kind) ||
    prefer(({ schema }) => schema !== undefined) ||
    prefer(({ type }) => type === "application/json")
  );
}
