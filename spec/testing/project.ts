import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { loadSettings } from "../../lib/node/load-settings.js";
import { SETTING_NAMES } from "../../lib/settings/table.js";
import { runTests } from "../../lib/testing/index.js";
import { reportAsText } from "../../lib/testing/reports/text.js";
import { useScratchFolder } from "../support/cli.js";
import { startUpstream } from "../support/upstream.js";

const HEAD = `version 1.5
tool shop from std.httpCall {
  with context
  .baseUrl <- context.env.SHOP_URL
}
`;

export const bridge = (name, body) =>
  `bridge ${name} {\nwith input as i\nwith context\nwith output as o\n${body}\n}\n`;

/** A file with one test of `{ a }`, which has these lines too. */
export const oneTest = (lines = "", query = "{ a }") =>
  `tests:\n  - name: one\n    query: ${JSON.stringify(query)}\n${lines.replace(/^(?=.)/gm, "    ")}\n`;

export const ENV = "env: { SHOP_URL: https://shop.example }\n";

/** Gives each test a gateway in a folder, and a real upstream that only `real` runs are told of. */
export function useProject() {
  const folder = useScratchFolder();
  const project = {
    folder,
    upstream: undefined,
    settings: {},
    /** `bridges` may also be the body of `Query.a`. */
    gateway(bridges, schema = "type Query { a(x: JSON): JSON }") {
      const text = /^bridge /m.test(bridges) ? bridges : bridge("Query.a", bridges);
      folder.write({ "a.bridge": HEAD + text, "a.graphql": `scalar JSON\n${schema}` });
    },
    tools(code) {
      folder.write({ "tools.mjs": code });
      project.settings = { ...project.settings, tools: join(folder.path, "tools.mjs") };
    },
    saved: () => readFileSync(join(folder.path, "a.test.yaml"), "utf8"),
    /** Without a text, it runs the file as it is. */
    async run(text?, options = {}, settings = {}) {
      if (text !== undefined) folder.write({ "a.test.yaml": text });
      const paths = [folder.path];
      const given = { ...project.settings, ...settings };
      const settled = await loadSettings({ paths, given, names: SETTING_NAMES });
      const report = await runTests(paths, settled, options, {});
      const failed = report.verdicts.filter(({ problems }) => problems.length > 0);
      const printed = reportAsText(report).replaceAll(join(folder.path, "/"), "");
      return { ...report, failed: failed.map(({ name }) => name), printed };
    },
    real(text, options, variables = {}) {
      const all = Object.entries({ SHOP_URL: project.upstream.url, ...variables });
      folder.write({ ".env": all.map(([name, value]) => `${name}='${value}'\n`).join("") });
      return project.run(text, options, { envFile: [join(folder.path, ".env")] });
    },
    /** Gives the file, once it has passed with no variable and no request to the upstream. */
    async record(text = oneTest(), variables = {}, options = {}) {
      passes(await project.real(text, { record: true, ...options }, variables));
      const { length } = project.upstream.requests;
      passes(await project.run());
      expect(project.upstream.requests).to.have.length(length);
      return project.saved();
    },
  };
  beforeEach(async () => {
    project.settings = {};
    project.upstream = await startUpstream();
  });
  afterEach(() => project.upstream.close());
  return project;
}

export function passes({ failed, printed }) {
  expect(failed, printed).to.deep.equal([]);
}

export function fails({ failed, printed }, ...texts) {
  expect(failed, printed).not.to.deep.equal([]);
  for (const text of texts) expect(printed).to.include(text);
}
