import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { importOpenApi } from "../../lib/openapi/index.js";
import { runCli, useScratchFolder } from "../support/cli.js";
import { startServe } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";
import { snapshot } from "./again/folder.js";

const unnamed = { in: "query", required: true };
const paths = {
  "/toys": {
    get: { operationId: "list-toys", tags: ["toys"] },
    post: { operationId: "add-toy", tags: ["toys"], parameters: [unnamed] },
  },
  "/boxes": { get: { operationId: "list-boxes", tags: ["boxes"] } },
  "/bags": { get: { operationId: "list-bags", tags: ["bags"] } },
};

describe("bridgeflow import openapi", () => {
  const folder = useScratchFolder();
  const inFolder = (name) => join(folder.path, name);
  const describeApi = (more) =>
    folder.write({
      "api.json": JSON.stringify({ openapi: "3.0.3", info: { title: "Play" }, paths, ...more }),
    });
  const run = (flags, env) =>
    runCli(["import", "openapi", "api.json", "--out", "out", ...flags], { cwd: folder.path, env });
  const importHere = (options) =>
    importOpenApi(inFolder("api.json"), { out: inFolder("out"), ...options });

  beforeEach(() => describeApi());

  it("lists the chosen operations as JSON, with the summary and no progress on stderr", async () => {
    const flags = ["--tag", "toys", "--operation", "list-bags", "--format", "json"];
    const { status, stdout, stderr } = await run(flags);
    const skipped = "A parameter is required, but has no name";
    expect(status).to.equal(0);
    expect(JSON.parse(stdout).operations).to.eql([
      { method: "GET", path: "/toys", field: "Query.listToys", skipped: null },
      { method: "POST", path: "/toys", field: null, skipped },
      { method: "GET", path: "/bags", field: "Query.listBags", skipped: null },
    ]);
    expect(stderr)
      .to.match(/^Imported 2 of 3 operations/)
      .and.include(`POST /toys: ${skipped}`);
  });

  it("fails on a misspelt tag, and writes nothing", async () => {
    const { status, stdout, stderr } = await run(["--tag", "toy"]);
    expect({ status, stdout }).to.eql({ status: 1, stdout: "" });
    expect(stderr).to.include('no tag "toy". Did you mean "toys"?');
    expect(existsSync(inFolder("out"))).to.equal(false);
  });

  it("overwrites only with --force, and leaves other files alone", async () => {
    const before = { "toys.bridge": "# Edited", "notes.txt": "Mine" };
    for (const [name, text] of Object.entries(before)) folder.write({ [`out/${name}`]: text });
    expect((await run([])).stderr).to.include("toys.bridge:1: it exists already");
    expect(snapshot(inFolder("out"))).to.eql(before);

    expect((await run(["--force"])).status).to.equal(0);
    const after = snapshot(inFolder("out"));
    expect(after["toys.bridge"]).to.include("bridge Query.listToys");
    expect(after["notes.txt"]).to.equal("Mine");
  });

  it("writes nothing if a folder has a file's name", async () => {
    folder.write({ "out/play.bridge/note": "" });
    const error = await importHere({ force: true }).catch((thrown) => thrown);
    expect(error.message).to.include("play.bridge: it is a folder");
    expect(readdirSync(inFolder("out"))).to.eql(["play.bridge"]);
  });

  it("reports its progress", async () => {
    const steps = [];
    await importHere({ onProgress: (step) => steps.push(step) });
    expect([steps[0], steps.at(-1)]).to.eql([
      "Reading the description",
      "Writing operations: 3 of 3",
    ]);
  });

  it("ends with a command that serves, without a warning of optional variables", async () => {
    const api = await startUpstream();
    const securitySchemes = { token: { type: "http", scheme: "bearer" } };
    const security = [{ token: [] }];
    describeApi({ servers: [{ url: api.url }], security, components: { securitySchemes } });
    let server;
    try {
      const { stdout } = await run([]);
      expect(stdout).to.include("if you pass them with --env: PLAY_URL\n");
      const command = stdout.trim().split("\n").at(-1).trim();
      expect(command).to.equal("bridgeflow serve out --env PLAY_TOKEN");

      const options = { cwd: folder.path, env: { PLAY_TOKEN: "t0ken" } };
      server = await startServe(command.split(" ").slice(2), options);
      expect(await server.query("{ listToys }")).to.eql({ data: { listToys: {} } });
      expect(api.requests[0].headers.authorization).to.equal("Bearer t0ken");
      expect(server.stderr).not.to.include("warn");
    } finally {
      await Promise.all([server?.stop(), api.close()]);
    }
  });

  it("passes an optional variable that is set, and never shows its value", async () => {
    const { stdout } = await run(["--base-url", "https://play.example"], { PLAY_URL: "s3cret" });
    expect(stdout).to.include("serve out --env PLAY_URL\n").and.not.include("s3cret");
  });
});
