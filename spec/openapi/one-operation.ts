// Descriptions of one operation, `it`, imported and served in front of an upstream on loopback.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { useScratchFolder } from "../support/cli.js";
import { startUpstream } from "../support/upstream.js";
import { imported, saved } from "./gateway.js";

export const text = { type: "string" };
export const int = { type: "integer", format: "int32" };
export const at = (name) => `#/components/schemas/${name}`;
export const ref = (name) => ({ $ref: at(name) });
export const object = (properties, required?, more?) => ({
  type: "object",
  properties,
  required,
  ...more,
});
export const content = (schema, type = "application/json") => ({ content: { [type]: { schema } } });

export const api = (method, operation, schemas?) => ({
  paths: { "/it": { [method]: { operationId: "it", responses: { 204: {} }, ...operation } } },
  components: { schemas },
});
export const reads = (schema, schemas?) =>
  api("get", { responses: { 200: content(schema) } }, schemas);
export const writes = (schema, schemas?, type?) =>
  api("post", { requestBody: content(schema, type) }, schemas);

/** Gives `serve(description, files)`. A description that is text is YAML. */
export function useOneOperation() {
  const folder = useScratchFolder();
  let upstream;
  before(async () => (upstream = await startUpstream()));
  after(() => upstream.close());

  return async function serve(description, files = {}) {
    const out = join(folder.path, "out");
    for (const [name, value] of Object.entries(files)) {
      writeFileSync(join(folder.path, name), JSON.stringify(value));
    }
    const isYaml = typeof description === "string";
    if (isYaml) writeFileSync(`${out}.yaml`, description);
    const file = isYaml ? `${out}.yaml` : saved(description, out);
    const gateway = await imported(file, { out, baseUrl: upstream.url });

    async function ask(query, reply = {}) {
      upstream.requests.length = 0;
      upstream.respond = () => reply;
      return { ...(await gateway(query)), sent: upstream.requests[0] };
    }
    async function answer(query, reply?) {
      const result = await ask(query, reply);
      if (result.errors) throw new Error(result.errors[0].message);
      return result;
    }
    return {
      out,
      ask,
      schema: gateway.schema,
      summary: gateway.summary,
      read: async (query, reply) => (await answer(query, reply)).data.it,
      sent: async (query) => (await answer(query)).sent,
      sentJson: async (input) =>
        JSON.parse((await answer(`mutation { it(input: ${input}) }`)).sent.body),
      fieldsOf: (name) => Object.keys(gateway.schema.getType(name).getFields()),
      membersOf: (name) => gateway.schema.getType(name).getTypes().map(String),
    };
  };
}
