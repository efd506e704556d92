import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { importAgain, importOpenApi } from "../../../lib/openapi/index.js";
import { useScratchFolder } from "../../support/cli.js";

export const text = { type: "string" };

/** Each operation is a tag of its own, and answers with these properties. */
export function shop(operations = { order: { state: text, note: text } }, rest = {}) {
  const paths = Object.entries(operations).map(([name, properties]) => {
    const content = { "application/json": { schema: { type: "object", properties } } };
    const responses = { 200: { description: "", content } };
    return [`/${name}`, { get: { operationId: name, tags: [name], responses } }];
  });
  return JSON.stringify({
    openapi: "3.0.3",
    info: { title: "Shop", version: "1" },
    servers: [{ url: "https://shop.example" }],
    paths: Object.fromEntries(paths),
    ...rest,
  });
}

/** Every file at any depth, hidden ones too. */
export function snapshot(folder) {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  const files = names.filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(folder, name), "utf8")]));
}

/** A scratch folder, with `api.json` to import into `out`. */
export function useGateway() {
  const folder = useScratchFolder();
  const path = (name) => join(folder.path, name);
  const read = (name) => readFileSync(path(`out/${name}`), "utf8");
  return {
    folder,
    path,
    read,
    files: () => snapshot(path("out")),
    describeApi: (...args) => folder.write({ "api.json": shop(...args) }),
    first: (options?) => importOpenApi(path("api.json"), { out: path("out"), ...options }),
    again: (options?) => importAgain(path("out"), options),
    edit(name, from, to) {
      expect(read(name)).to.include(from);
      folder.write({ [`out/${name}`]: read(name).replace(from, to) });
    },
    /** The message of an import that must fail and write nothing. */
    async refusalOf(run) {
      const before = snapshot(folder.path);
      const error = await run().catch((thrown) => thrown);
      expect(error).to.be.an("error");
      expect(snapshot(folder.path)).to.eql(before);
      return error.message;
    },
  };
}
