import { join } from "node:path";
import { expect } from "chai";
import { buildSchema, parse } from "graphql";
import { parse as parseYaml } from "yaml";
import { parseBridge } from "../../lib/core.js";
import { readSettingsFile } from "../../lib/node/settings-file.js";
import { readTestFile } from "../../lib/testing/files/read.js";
import { formatSource } from "../../lib/tooling/format/index.js";
import { useScratchFolder } from "../support/cli.js";
import { notRun } from "./not-run.js";
import { pages } from "./pages.js";
import { installInto, runProgram, runShell } from "./runners.js";
import { surroundings } from "./surroundings.js";
import { buildsOn, useExampleApis, useQueries, walkthroughs } from "./walkthroughs.js";

function checkProgram({ name, text }, folder) {
  const { before = "", after = "" } = surroundings[name] ?? {};
  return runProgram(folder, [before, text, after].join("\n"));
}

/** It is written only now, so that the commands before it find what the reader's do. */
async function checkTestFile({ filename, text }, folder) {
  folder.write({ [filename]: text });
  const { tests } = readTestFile({ filename, text });
  const awaitsRecording = tests.some((test) => !test.expect);
  if (!awaitsRecording) await runShell(folder, `bridgeflow test ${filename}`);
}

/** Runs a workflow's `bridgeflow` steps, without the variables of the example APIs. */
function checkWorkflow({ text }, folder) {
  const steps = Object.values(parseYaml(text).jobs).flatMap((job) => job.steps);
  const commands = steps.flatMap(({ run = "" }) => /^npx (bridgeflow .*)/.exec(run)?.[1] ?? []);
  expect(commands).not.to.eql([]);
  return runShell(folder, ["unset SHOP_URL LIBRARY_URL", ...commands].join("\n"));
}

function writeFiles(blocks, folder) {
  for (const { filename, role, text } of blocks) {
    if (filename && role !== "test") folder.write({ [filename]: text });
  }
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
      const byRole = { query: ask, test: checkTestFile, ci: checkWorkflow };
      // `init` overwrites nothing, so a page that starts with it gets its own files afterwards.
      const init = blocks[0]?.text.startsWith("bridgeflow init ") ? blocks[0] : undefined;
      before(() => {
        installInto(folder);
        writeFiles(pages.find((page) => page.path === buildsOn[path])?.blocks ?? [], folder);
        if (!init) writeFiles(blocks, folder);
      });

      for (const block of blocks) {
        if (block.name in notRun) {
          it(`${block.name} is not run: ${notRun[block.name]}`);
          continue;
        }
        it(block.name, async () => {
          expect(checks, "list the block in not-run.ts").to.have.property(block.language);
          const check = byRole[block.role] ?? checks[block.language];
          const printed = await check(block, folder);
          if (block === init) writeFiles(blocks, folder);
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
