// A pointer may lead through other references, and so through other files.
import { $RefParser, type FileInfo } from "@apidevtools/json-schema-ref-parser";
import { hasFields, type Fields } from "../../base/values.js";
import type { ParsedFile } from "./parse.js";

export type Lookup = (href: string) => Fields | undefined;

/** The library sees only these files, by their URLs: left alone, it would read any that is named. */
export async function lookupAcross(root: URL, files: Map<string, ParsedFile>): Promise<Lookup> {
  const valueOf = ({ url }: FileInfo): Fields =>
    (files.get(new URL(url, root).href)?.value ?? {}) as Fields;
  const references = await new $RefParser().resolve(root.href, {
    resolve: { file: false, http: false, known: { order: 1, canRead: true, read: () => "" } },
    parse: { known: { order: 0, canParse: true, allowEmpty: true, parse: valueOf } },
  });
  return (href) => {
    const value: unknown = references.exists(href, undefined) && references.get(href);
    return hasFields(value) ? value : undefined;
  };
}
