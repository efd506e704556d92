// The name and the options under which an import is recorded.
import { IMPORT_NAME, type ImportRecord } from "../settings/imports.js";
import type { Choices } from "./model/build.js";
import { camelCase } from "./model/names.js";
import { absoluteUrl } from "./model/servers.js";
import type { Description } from "./read/description.js";
import { fieldsOf, textOf } from "./read/loose.js";
import { fileNameOf } from "./write/files.js";

const FILLER = /^(the|an?|swagger|openapi|rest|api|simple|sample|example|v?\d.*)$/i;

/** Those that differ from their defaults. */
export function chosenOptions(
  options: Omit<Choices, "name"> & { remoteRefs?: boolean },
): Partial<ImportRecord> {
  const { prefix, tag = [], operation = [], remoteRefs } = options;
  const baseUrl = checkedBaseUrl(options.baseUrl);
  return {
    ...(prefix && { prefix }),
    ...(baseUrl && { baseUrl }),
    ...(tag.length > 0 && { tag }),
    ...(operation.length > 0 && { operation }),
    ...(remoteRefs && { remoteRefs }),
  };
}

/** An import keeps its name when its title changes, and `myApi` is the same as `my-api`. */
export function nameAmong(
  records: Map<string, ImportRecord>,
  given: string | undefined,
  source: string,
  description: Description,
): string {
  const names = [...records.keys()];
  const ofSource = names.filter((name) => records.get(name)!.source === source);
  const wish = given ?? (ofSource.length === 1 ? ofSource[0]! : nameFromTitle(description));
  return names.find((name) => fileNameOf(name) === fileNameOf(wish)) ?? wish;
}

export function checkName(name: string | undefined): void {
  if (name === undefined || IMPORT_NAME.test(name)) return;
  throw new Error("--name must start with a letter, and go on with letters, digits, _ or -");
}

function checkedBaseUrl(text: string | undefined): string | undefined {
  if (text === undefined) return undefined;
  const url = absoluteUrl(text);
  if (url === undefined || !URL.canParse(text)) {
    throw new Error("--base-url must be a URL that starts with http:// or https://");
  }
  if (url !== new URL(text).href) {
    throw new Error(
      "--base-url is written to a file, so it may have no password, query or fragment. " +
        "Put such a URL in the API's _URL variable.",
    );
  }
  return url.replace(/\/+$/, "");
}

/** "Swagger Petstore - OpenAPI 3.0" is `petstore`. */
function nameFromTitle({ root }: Description): string {
  const words = (textOf(fieldsOf(root.info).title) ?? "").split(/\s+/);
  const names = words
    .filter((word) => !FILLER.test(word))
    .map((word) => camelCase(word.toLowerCase()));
  return names.find((name) => /^[a-z]/.test(name)) ?? "api";
}
