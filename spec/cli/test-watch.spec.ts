import { EventEmitter, once } from "node:events";
import { expect } from "chai";
import { runCli, startCli, useScratchFolder } from "../support/cli.js";

const bridge = (wire) => `bridge Query.word { with word with output as o o <- ${wire} }`;
const tools = (word) => `export const word = () => "${word}";`;
const tests = (word) =>
  `tests: [{ name: a word, query: "{ word }", expect: { data: { word: ${word} } } }]`;

const GATEWAY = {
  "api/word.graphql": "type Query { word: String }",
  "api/word.bridge": bridge("word"),
  "api/word.test.yaml": tests("one"),
  "api/bridgeflow.yaml": "tools: ../tools.mjs",
  "tools.mjs": tools("one"),
};

describe("bridgeflow test --watch", () => {
  const folder = useScratchFolder();
  let child;
  beforeEach(() => folder.write(GATEWAY));
  afterEach(() => void child?.kill());

  /** Gives a function that writes files, and waits for a text in what is printed from then on. */
  function watch(args = ["--watch", "api"]) {
    child = startCli(["test", ...args], { cwd: folder.path });
    const output = new EventEmitter();
    let printed = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk) => output.emit("more", (printed += chunk)));
    }
    return async (files, expected) => {
      printed = "";
      folder.write(files);
      while (!printed.includes(expected)) await once(output, "more");
    };
  }

  it("runs again when a file of any kind changes, and outlasts a broken one", async () => {
    const change = watch();
    await change({}, "1 passed");
    await change({ "tools.mjs": tools("two") }, "1 failed");
    await change({ "api/word.test.yaml": tests("two") }, "1 passed");
    await change({ "api/word.bridge": bridge("<-") }, "word.bridge:1");
    await change({ "api/word.bridge": bridge("word") }, "1 passed");
    await change({ "api/word.graphql": "type Query { word: Int }" }, "1 failed");
    await change({ "api/more.test.yaml": tests("two") }, "2 failed");
    await change({ "api/bridgeflow.yaml": "tols: x" }, "bridgeflow.yaml:1");
  });

  it("starts with broken settings", async () => {
    folder.write({ "api/bridgeflow.yaml": "tols: x" });
    const change = watch(["--watch", "--", "api"]);
    await change({}, "Waiting for a change");
    await change({ "api/bridgeflow.yaml": GATEWAY["api/bridgeflow.yaml"] }, "1 passed");
  });

  it("ends a run that hangs, on a change and on Ctrl-C", async () => {
    const hanging = {
      "tools.mjs": `import fs from "node:fs"; fs.writeSync(2, "hangs"); for (;;);`,
    };
    const change = watch();
    await change({}, "1 passed");
    await change(hanging, "hangs");
    await change({ "tools.mjs": tools("one") }, "1 passed");
    await change(hanging, "hangs");
    child.kill("SIGINT");
    // The run shares the pipes, so they close only if it has ended too.
    expect(await once(child, "close")).to.eql([0, null]);
  });

  it("is not turned on by the setting of serve", async () => {
    folder.write({ "api/bridgeflow.yaml": "tools: ../tools.mjs\nwatch: true" });
    expect((await runCli(["test", "api"], { cwd: folder.path })).status).to.equal(0);
  });

  it("does not go with --record", async () => {
    const { status, stderr } = await runCli(["test", "api", "--watch", "--record"]);
    expect(status).to.equal(1);
    expect(stderr).to.include("cannot be used with");
  });
});
