import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { graphql } from "graphql";
import { bridgeTransform, mergeBridgeDocuments, parseBridge } from "../../lib/index.js";
import { importOpenApi } from "../../lib/openapi/index.js";
import { loadSchema } from "../../lib/server/schema.js";
import { plain } from "../support/graphql.js";

export const descriptionFile = (name) =>
  fileURLToPath(new URL(`descriptions/${name}.yaml`, import.meta.url));

/** The text of each schema and bridge file in a folder, by its name. */
export const filesIn = (folder) =>
  Object.fromEntries(
    readdirSync(folder)
      .filter((name) => /\.(bridge|graphql)$/.test(name))
      .map((name) => [name, readFileSync(join(folder, name), "utf8")]),
  );

/** Saves a description beside `out`, and gives the file's name. */
export function saved(description, out) {
  const whole = { openapi: "3.0.3", info: { title: "Test", version: "1" }, ...description };
  writeFileSync(`${out}.json`, JSON.stringify(whole));
  return `${out}.json`;
}

/** Serves imported folders together, as `ask(query, variables, context)`. */
export async function gatewayOf(folders, options) {
  const files = folders.flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
  const documents = files
    .filter((file) => file.endsWith(".bridge"))
    .map((filename) => parseBridge(readFileSync(filename, "utf8"), { filename }));
  const base = await loadSchema(files.filter((file) => file.endsWith(".graphql")));
  const schema = bridgeTransform(base, mergeBridgeDocuments(...documents), options);
  const ask = async (source, variableValues, context) => {
    const contextValue = { env: {}, headers: {}, ...context };
    return plain(await graphql({ schema, source, variableValues, contextValue }));
  };
  return Object.assign(ask, { schema });
}

/** Imports a description under the name `api`, and serves it. */
export async function imported(file, { out, baseUrl, ...options }) {
  const report = await importOpenApi(file, { out, baseUrl, name: "api" });
  return Object.assign(await gatewayOf([out], options), report);
}
