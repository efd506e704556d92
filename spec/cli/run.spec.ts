import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect } from "chai";
import { runCli, startCli, useScratchFolder } from "../support/cli.js";
import { bridgeText } from "../support/engine.js";
import { startUpstream } from "../support/upstream.js";

const STACK_FRAME = /^\s+at /m;

describe("bridgeflow run", () => {
  const folder = useScratchFolder();
  const run = (args, stdin) => runCli(["run", ...args], { cwd: folder.path, stdin });

  function writeBridgeWithTools(body, tools) {
    folder.write({ "q.bridge": bridgeText(body), "tools.mjs": tools });
    return ["q.bridge", "--tools", "tools.mjs"];
  }

  function expectFailure({ status, stdout, stderr }, ...fragments) {
    for (const fragment of fragments) expect(stderr).to.include(fragment);
    expect(stderr).not.to.match(STACK_FRAME);
    expect({ status, stdout }).to.deep.equal({ status: 1, stdout: "" });
  }

  it("runs the only operation and prints JSON", async () => {
    folder.write({ "q.bridge": bridgeText('o.greeting <- "Hello, {i.name}"') });
    expect(await run(["q.bridge", "--input", '{"name":"Zoë"}'])).to.deep.equal({
      status: 0,
      stdout: '{\n  "greeting": "Hello, Zoë"\n}\n',
      stderr: "",
    });
  });

  it("runs one operation of a folder against an API, and only for the chosen fields", async () => {
    const upstream = await startUpstream(({ url }) => ({ json: { url } }));
    try {
      folder.write({
        "api/tools.bridge": `tool api from std.httpCall { .baseUrl = "${upstream.url}" }`,
        "api/other.bridge": "bridge Query.other { with output as o  o.a = 1 }",
        "api/q.bridge": bridgeText(`with api as a\n with api as b\n a.path = /a\n b.path = /b
          o.a <- a.url\n o.b <- b.url\n o.c = 3\n o.d = 4`),
      });
      const selection = ["--fields", "a, c", "--fields", "d"];
      const { stdout } = await run(["api", "--operation", "Query.q", ...selection]);
      expect(JSON.parse(stdout)).to.deep.equal({ a: "/a", c: 3, d: 4 });
      expect(upstream.requests).to.have.length(1);
    } finally {
      await upstream.close();
    }
  });

  it("reads UTF-16 and byte-order marks in the bridge, in @file and on stdin", async () => {
    const bridge = bridgeText('with context as c\n o.text <- "ä{i.a}{c.b}"');
    folder.write({ "q.bridge": Buffer.from(bridge, "utf16le"), "c.json": '\uFEFF{"b":"ü"}' });
    const stdin = Buffer.from('\uFEFF{"a":"ö"}\r\n', "utf16le").swap16();
    const { stdout } = await run(["q.bridge", "--input", "-", "--context", "@c.json"], stdin);
    expect(JSON.parse(stdout)).to.deep.equal({ text: "äöü" });
  });

  describe("output", () => {
    const writeLargeResult = () =>
      writeBridgeWithTools("with big\n o <- big", 'export const big = () => "x".repeat(5e6);');

    it("has a BigInt as a number, and keeps logs out of stdout", async () => {
      const args = writeBridgeWithTools(
        "with id\n with std.audit as audit\n audit.id <- id\n o.id <- audit.id",
        'export function id() { console.log("from the tool"); return 2n ** 64n; }',
      );
      expect(await run(args)).to.deep.equal({
        status: 0,
        stdout: '{\n  "id": 18446744073709551616\n}\n',
        stderr: "from the tool\ninfo: [bridge:audit] { id: 18446744073709551616n }\n",
      });
    });

    it("is null for an undefined result", async () => {
      folder.write({ "q.bridge": bridgeText("o <- i.missing") });
      expect(await run(["q.bridge"])).to.include({ status: 0, stdout: "null\n" });
    });

    it("arrives whole when it is larger than a pipe", async () => {
      const { stdout } = await run(writeLargeResult());
      expect(JSON.parse(stdout)).to.have.length(5e6);
    });

    it("stops quietly when the reader leaves early", async () => {
      const child = startCli(["run", ...writeLargeResult()], { cwd: folder.path });
      child.stdout.once("data", () => child.stdout.destroy());
      const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "close")]);
      expect({ status, stderr }).to.deep.equal({ status: 0, stderr: "" });
    });
  });

  describe("exit", () => {
    const SLOW_TOOLS = `
      import { writeFile } from "node:fs/promises";
      import { setTimeout } from "node:timers/promises";
      setInterval(() => {}, 1000);
      export const lookUp = () => setTimeout(50, "noted");
      export const note = (input) => setTimeout(50).then(() => writeFile("note.txt", input.text));`;
    const FIRE_AND_FORGET = "with lookUp\n with note\n note.text <- lookUp\n force note catch null";
    const readNote = () => readFileSync(join(folder.path, "note.txt"), "utf8");

    it("waits for a chain of fire-and-forget calls, but not for the module's timer", async () => {
      const args = writeBridgeWithTools(`${FIRE_AND_FORGET}\n o.ok = true`, SLOW_TOOLS);
      expect((await run(args)).status).to.equal(0);
      expect(readNote()).to.equal("noted");
    });

    it("does not wait for a tool that timed out", async () => {
      const args = writeBridgeWithTools(
        "with slow\n o.a <- slow",
        `export const slow = () => new Promise((done) => setTimeout(done, 600_000));
         slow.bridge = { timeoutMs: 20 };`,
      );
      expectFailure(await run(args), 'Tool "slow" timed out after 20ms', "q.bridge:5:");
    });
  });

  describe("failed calls and --trace", () => {
    const TOOLS = `
      export const fine = () => 1;
      export const broken = () => { throw new Error("no luck\\u001b[2J"); };
      export const late = () => new Promise((_, fail) => setTimeout(fail, 30, new Error("too late")));`;
    const FORCED = "with fine\n with late\n force late catch null\n o.a <- fine";
    const runBody = (body, ...flags) => run([...writeBridgeWithTools(body, TOOLS), ...flags]);

    it("prints the failure of the run once, without control characters", async () => {
      const outcome = await runBody("with broken\n o.a <- broken");
      expectFailure(outcome, "no luck\\u001b[2J");
      expect(outcome.stderr.match(/no luck/g)).to.have.length(1);
    });

    it("logs a caught failure and a fire-and-forget one", async () => {
      const { status, stderr } = await runBody(`${FORCED}\n with broken\n o.b <- broken catch 2`);
      expect(status).to.equal(0);
      expect(stderr.match(/no luck|too late/g)).to.deep.equal(["no luck", "too late"]);
    });

    it("traces a call that ends after the answer, and keeps stdout JSON", async () => {
      const { stdout, stderr } = await runBody(FORCED, "--trace");
      expect(JSON.parse(stdout)).to.deep.equal({ a: 1 });
      expect(stderr).to.match(/^Trace: 2 calls in .*, 1 failed\n/);
      expect(stderr).to.match(/late {2}\|.*\n {4}failed: too late\n/);
    });

    it("traces a run that fails", async () => {
      const outcome = await runBody("with broken\n o.a <- broken", "--trace");
      expectFailure(outcome, "Trace: 1 call", "failed: no luck", "q.bridge:5:");
    });
  });

  describe("failure", () => {
    it("shows the syntax errors of every file", async () => {
      folder.write({ "a.bridge": bridgeText("o.a <- )"), "b.bridge": "const x = )" });
      expectFailure(await run(["."]), "a.bridge:4:8", "b.bridge:1:11");
    });

    it("shows the place of a panic", async () => {
      folder.write({ "q.bridge": bridgeText('o.a <- i.a ?? panic "no a"') });
      expectFailure(await run(["q.bridge"]), "no a", "q.bridge:4:15");
    });

    it("lists the operations when it cannot choose", async () => {
      folder.write({ "q.bridge": bridgeText("o.a = 1", "bridge Query.r with std.audit") });
      expectFailure(await run(["q.bridge"]), "Give --operation one of: Query.q, Query.r");
    });

    it("shows the place in bad JSON", async () => {
      folder.write({ "q.bridge": bridgeText("o <- i"), "in.json": '{\n  "a" 1\n}' });
      expectFailure(await run(["q.bridge", "--input", "@in.json"]), "a colon", "in.json:2:7");
    });

    it("names a field that the bridge does not have", async () => {
      folder.write({ "q.bridge": bridgeText("o.name = 1") });
      expectFailure(await run(["q.bridge", "--fields", "nmae"]), 'Did you mean "name"?');
    });

    it("says so when a tool without a time limit can never answer", async () => {
      const args = writeBridgeWithTools(
        "with stuck\n o <- stuck",
        "export const stuck = () => new Promise(() => {}); stuck.bridge = { timeoutMs: 0 };",
      );
      expectFailure(await run(args), "waiting for something that cannot happen");
    });

    it("refuses to read stdin twice", async () => {
      const args = ["q.bridge", "--input", "-", "--context", "-"];
      expectFailure(await run(args), "Only one of --input and --context");
    });
  });
});
