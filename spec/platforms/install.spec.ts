import { once } from "node:events";
import { cpSync, existsSync, readFileSync, symlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { pages } from "../docs/pages.js";
import { projectRoot, useScratchFolder } from "../support/cli.js";
import { until, whenServing } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";
import { fixtures, start, succeed } from "./support.js";

const { devDependencies } = JSON.parse(readFileSync(join(projectRoot, "package.json"), "utf8"));
const GREETING = { data: { greeting: { text: "ADA" } } };

/** The files as they are now, committed or not, and with nothing built. */
function copyProject(folder) {
  const filter = (path) => ![".git", "node_modules", "dist"].includes(basename(path));
  cpSync(projectRoot, folder, { recursive: true, filter });
}

/** Each turns a copy of the project into something to give to `npm install`. */
const sources = {
  async "npm pack"(cwd) {
    symlinkSync(join(projectRoot, "node_modules"), join(cwd, "node_modules"));
    const { stdout } = await succeed("npm", ["pack"], { cwd });
    return join(cwd, stdout.trim().split("\n").at(-1));
  },
  async "a git URL"(cwd) {
    const author = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
    await succeed("git", ["init"], { cwd });
    await succeed("git", ["add", "."], { cwd });
    await succeed("git", [...author, "commit", "--no-gpg-sign", "--message=Copy"], { cwd });
    return `git+${pathToFileURL(cwd)}`;
  },
};

for (const [name, prepare] of Object.entries(sources)) {
  describe(`installed from ${name}`, () => {
    const project = useScratchFolder({ shared: true });
    const app = useScratchFolder({ shared: true });
    const bin = (command) => join(app.path, "node_modules/.bin", command);
    const inApp = (command, ...args) => succeed(command, args, { cwd: app.path });
    const bridgeflow = (...args) => inApp(bin("bridgeflow"), ...args);
    const startBridgeflow = (...args) => start(bin("bridgeflow"), args, { cwd: app.path });
    let installation;

    before(async () => {
      copyProject(project.path);
      const source = await prepare(project.path);
      cpSync(join(fixtures, "app"), app.path, { recursive: true });
      app.write({ "package.json": '{ "private": true, "type": "module" }' });
      const compiler = ["typescript", "@types/node"].map((id) => `${id}@${devDependencies[id]}`);
      const flags = ["--no-audit", "--prefer-offline", "--loglevel=warn"];
      installation = await inApp("npm", "install", ...flags, source, ...compiler);
    });

    it("gives no warning about engines or peers", () => {
      expect(installation.stderr).not.to.match(/EBADENGINE|ERESOLVE/, installation.stderr);
    });

    it("has every file that its manual links to", () => {
      const targets = pages.flatMap(({ path, links }) =>
        links
          .filter((link) => !/^\w+:/.test(link))
          .map((link) =>
            join(app.path, "node_modules/bridgeflow", dirname(path), link.split("#")[0]),
          ),
      );
      expect(targets).not.to.be.empty;
      expect(targets.filter((target) => !existsSync(target))).to.deep.equal([]);
    });

    it("runs a bridge", async () => {
      const { stdout } = await bridgeflow("run", "greeting.bridge", "--input", '{"name":"Ada"}');
      expect(JSON.parse(stdout)).to.deep.equal(GREETING.data.greeting);
    });

    it("checks bridges against a schema", async () => {
      const check = (file) => bridgeflow("check", file, "--schema", "greeting.graphql");
      await check("greeting.bridge");

      const text = readFileSync(join(app.path, "greeting.bridge"), "utf8");
      app.write({ "wrong.bridge": text.replace("o.text", "o.txet") });
      const outcome = await check("wrong.bridge").catch((error) => error.message);
      expect(JSON.stringify(outcome)).to.match(/txet.*wrong\.bridge:8/);
    });

    it("starts a gateway whose test passes, and has the JSON Schema that it names", async () => {
      await bridgeflow("init", "first");
      await bridgeflow("test", "first", "--min-coverage", "100");
      const text = readFileSync(join(app.path, "first/hello.test.yaml"), "utf8");
      const schema = join(app.path, "first", /\$schema=(.*)/.exec(text)[1]);
      expect(JSON.parse(readFileSync(schema, "utf8")).properties).to.have.property("tests");
    });

    it("draws a graph as SVG", async () => {
      const { stdout } = await bridgeflow("graph", "greeting.bridge", "--format", "svg");
      expect(stdout).to.match(/<svg.*toUpperCase.*<\/svg>/s);
    });

    it("serves GraphQL", async () => {
      const args = ["greeting.bridge", "--schema", "greeting.graphql", "--port", "0"];
      const server = await whenServing(startBridgeflow("serve", ...args));
      const answer = await server.query('{ greeting(name: "Ada") { text } }').finally(server.stop);
      expect([answer, await server.exited]).to.deep.equal([GREETING, 0]);
    });

    it("serves the playground's page, with its script and styles", async () => {
      const playground = startBridgeflow("playground", "--port", "0");
      const closed = once(playground, "close");
      let stderr = "";
      playground.stderr.on("data", (text) => (stderr += text));
      try {
        const url = await until(
          () => /is at (\S+)\n/.exec(stderr)?.[1],
          () => stderr,
        );
        const page = await (await fetch(url)).text();
        for (const file of ["main.js", "style.css"]) {
          expect(page).to.include(file);
          const response = await fetch(url + file);
          expect(response.status).to.equal(200);
          expect(await response.text()).not.to.equal("");
        }
      } finally {
        playground.kill();
        await closed;
      }
    });

    it("compiles and runs a strict TypeScript program", async () => {
      await inApp(bin("tsc"));
      const upstream = await startUpstream(() => ({ json: { name: "Ada" } }));
      const { stdout } = await inApp("node", "program.js", upstream.url).finally(upstream.close);
      expect(stdout).to.equal(`${JSON.stringify(GREETING)}\n`.repeat(2));
    });

    it("loads no tooling when it is imported", async () => {
      const { stdout } = await inApp("node", "list-modules.js", "bridgeflow");
      expect(stdout).to.include("bridgeflow/dist/scheduler/execute.js");
      const ours = /bridgeflow\/dist\/(tooling|cli|node)\//;
      const others = /node_modules\/(@viz-js|vscode-|commander|graphql-(yoga|jit)|ioredis|undici)/;
      const loaded = stdout.split("\n");
      expect(loaded.filter((url) => ours.test(url) || others.test(url))).to.deep.equal([]);
    });
  });
}
