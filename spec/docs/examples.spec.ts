import { join } from "node:path";
import { expect } from "chai";
import { buildSchema, parse } from "graphql";
import { parseBridge } from "../../lib/core.js";
import { readSettingsFile } from "../../lib/node/settings-file.js";
import { formatSource } from "../../lib/tooling/format/index.js";
import { useScratchFolder } from "../support/cli.js";
import { notRun } from "./not-run.js";
import { pages } from "./pages.js";
import { installInto, runProgram, runShell } from "./runners.js";
import { surroundings } from "./surroundings.js";
import { useExampleApis, useQueries, walkthroughs } from "./walkthroughs.js";

function checkProgram({ name, text }, folder) {
  const { before = "", after = "" } = surroundings[name] ?? {};
  return runProgram(folder, [before, text, after].join("\n"));
}

/** By language. Those that run something give what it prints. */
const checks = {
  bridge({ text }) {
    parseBridge(text);
    expect(text).to.equal(formatSource({ text }));
  },
  graphql: ({ text, role }) => void (role === "part" ? parse(text) : buildSchema(text)),
  yaml({ text }, folder) {
    folder.write({ "example.yaml": text });
    return readSettingsFile(join(folder.path, "example.yaml"));
  },
  js: checkProgram,
  ts: checkProgram,
  sh: ({ text, role }, folder) => runShell(folder, text, role === "fails" ? 1 : 0),
};

function expectShown(printed, output) {
  if (output.language === "json") expect(JSON.parse(printed)).to.eql(JSON.parse(output.text));
  else expect(printed.trimEnd()).to.equal(output.text);
}

describe("the manual's examples", () => {
  for (const { path, blocks } of pages) {
    describe(path, () => {
      const folder = useScratchFolder({ shared: true });
      const ask = useQueries(folder, blocks);
      if (walkthroughs.includes(path)) useExampleApis(folder);
      before(() => {
        installInto(folder);
        for (const { filename, text } of blocks) if (filename) folder.write({ [filename]: text });
      });

      for (const block of blocks) {
        if (block.name in notRun) {
          it(`${block.name} is not run: ${notRun[block.name]}`);
          continue;
        }
        it(block.name, async () => {
          expect(checks, "list the block in not-run.ts").to.have.property(block.language);
          const check = block.role === "query" ? ask : checks[block.language];
          const printed = await check(block, folder);
          if (block.output) expectShown(printed, block.output);
        });
      }
    });
  }

  it("include every block that not-run.ts and surroundings.ts name", () => {
    const names = pages.flatMap(({ blocks }) => blocks.map(({ name }) => name));
    expect(names).to.include.members(Object.keys({ ...notRun, ...surroundings }));
  });
});
