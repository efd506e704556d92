import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { importOpenApi } from "../../../lib/openapi/index.js";
import { useScratchFolder } from "../../support/cli.js";
import { filesIn } from "../gateway.js";

export const toy = { type: "object", properties: { toy_name: { type: "string" } } };

/** A description whose one operation answers with this schema. */
export function answering(schema, rest = {}) {
  const responses = { 200: { description: "A toy", content: { "application/json": { schema } } } };
  const paths = { "/toy": { get: { operationId: "toy", responses } } };
  return { openapi: "3.1.0", info: { title: "Toys" }, paths, ...rest };
}

/** Imports a URL, or the first of some files. Those that are not text or bytes are saved as JSON. */
export function useImports() {
  const folder = useScratchFolder();
  let count = 0;

  function save(files) {
    for (const [name, content] of Object.entries(files)) {
      const isRaw = typeof content === "string" || Buffer.isBuffer(content);
      folder.write({ [name]: isRaw ? content : JSON.stringify(content, null, 2) });
    }
    return join(folder.path, Object.keys(files)[0]);
  }

  async function imported(source, options = {}) {
    const out = join(folder.path, `out-${++count}`);
    await importOpenApi(typeof source === "string" ? source : save(source), { out, ...options });
    return filesIn(out);
  }

  return {
    folder,
    imported,
    textOf: async (source, options) => Object.values(await imported(source, options)).join("\n"),
    /** The message of an import that must fail and write nothing. */
    async refusalOf(source, options) {
      const error = await imported(source, options).catch((thrown) => thrown);
      expect(error).to.be.an("error");
      expect(existsSync(join(folder.path, `out-${count}`))).to.equal(false);
      return error.message;
    },
  };
}
