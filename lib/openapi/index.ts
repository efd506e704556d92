// A description is read, made into a model of the API, and written as a schema and bridges.
import type { Row } from "./model/api.js";
import { buildApi } from "./model/build.js";
import type { Choices } from "./model/choices.js";
import { camelCase } from "./model/names.js";
import { absoluteUrl } from "./model/servers.js";
import { readDescription, type Description } from "./read/description.js";
import { fieldsOf, textOf } from "./read/loose.js";
import { saveFiles } from "./save.js";
import { summarize } from "./summary.js";
import { writeFiles } from "./write/files.js";

export interface ImportOptions extends Omit<Choices, "name"> {
  out: string;
  name?: string;
  force?: boolean;
  remoteRefs?: boolean;
  onProgress?: (step: string) => void;
}

const FILLER = /^(the|an?|swagger|openapi|rest|api|simple|sample|example|v?\d.*)$/i;

export async function importOpenApi(
  fileOrUrl: string,
  options: ImportOptions,
): Promise<{ operations: Row[]; summary: string }> {
  const { out, force = false, onProgress } = options;
  checkName(options.name);
  const baseUrl = checkedBaseUrl(options.baseUrl);

  onProgress?.("Reading the description");
  const description = await readDescription(fileOrUrl, options);
  onProgress?.("Making types");
  const name = options.name ?? nameFromTitle(description);
  const api = buildApi(description, { ...options, name, baseUrl });
  const files = writeFiles(api, (done) => {
    onProgress?.(`Writing operations: ${done} of ${api.operations.length}`);
  });
  await saveFiles(out, files, force);
  return { operations: api.rows, summary: summarize(api, out, files.size) };
}

function checkName(name: string | undefined): void {
  if (name === undefined || /^[a-z][\w-]*$/i.test(name)) return;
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
