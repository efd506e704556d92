import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { expect } from "chai";
import { parse as parseSchema } from "graphql";
import { parse } from "yaml";
import { mergeFile } from "../../../lib/openapi/again/merge.js";
import { importOpenApi } from "../../../lib/openapi/index.js";
import { saveFiles } from "../../../lib/openapi/save.js";
import { runCli } from "../../support/cli.js";
import { shop, text, useGateway } from "./folder.js";

describe("importing again", () => {
  const { folder, path, read, files, describeApi, first, again, edit, refusalOf } = useGateway();
  const order = { state: text, note: text };
  const run = (...args) => runCli(args, { cwd: folder.path });

  beforeEach(async () => {
    describeApi({ order, cart: { size: text } });
    await first();
  });

  it("keeps edits in a clone elsewhere, and --check fails until it is done", async () => {
    edit("shop.bridge", "  .headers.Accept", "  .http.retries = 2\n  .headers.Accept");
    expect(await run("import", "out", "--check")).to.include({ stdout: "out is up to date\n" });
    describeApi({ order: { ...order, email: text } });
    const before = files();
    expect(await run("import", "out", "--check")).to.include({ status: 1 });
    expect(files()).to.eql(before);

    for (const name of ["out", "api.json"]) {
      cpSync(path(name), path(`clone/${name}`), { recursive: true });
    }
    rmSync(path("api.json"));
    const { status, stdout } = await run("import", "clone/out");
    expect(status).to.equal(0);
    expect(stdout).to.include("remove clone/out/cart.bridge").and.include("Query.cart was removed");
    expect(read("../clone/out/shop.bridge")).to.include("retries = 2");
    expect(read("../clone/out/order.graphql")).to.include("email: String");
    for (const command of ["check --strict", "fmt --check", "import --check"]) {
      expect(await run(...command.split(" "), "clone/out"), command).to.include({ status: 0 });
    }
  });

  it("saves nothing that a shell's out/* passes off as a bridge", async () => {
    folder.write({ "out/cart.graphql.orig": read("cart.graphql") });
    const paths = readdirSync(path("out")).filter((name) => !name.startsWith("."));
    expect(await run("check", ...paths.map((name) => `out/${name}`))).to.include({ status: 0 });
  });

  it("keeps a field that each side adds at the end of a type", async () => {
    edit("order.graphql", "  note: String\n", "  note: String\n  mine: Int\n");
    describeApi({ order: { ...order, email: text } });
    await again();
    expect(read("order.graphql")).to.include("note: String\n  mine: Int\n  email: String\n");
  });

  it("refuses a field that both sides add", async () => {
    edit("order.graphql", "  state: String\n", "  email: Int\n  state: String\n");
    describeApi({ order: { ...order, email: text } });
    expect(await refusalOf(again)).to.include("yours  |   email: Int");
  });

  it("keeps a copy of a file that force replaces whole", async () => {
    edit("order.graphql", "  state: String\n", "  email: Int\n  state: String\n");
    edit("order.graphql", "type Query", "# Mine\ntype Query");
    const before = read("order.graphql");
    describeApi({ order: { ...order, email: text } });
    await again({ force: true });
    expect(files()).to.include({ "order.graphql.orig": before });
  });

  it("shows each conflict, and with force drops only those edits", async () => {
    edit("order.graphql", "state: String", "state: ID");
    edit("order.graphql", "type Query", "# Mine\ntype Query");
    edit("cart.graphql", "size: String", "size: ID");
    describeApi({ order: { ...order, state: { type: "boolean" } }, cart: { count: text } });
    expect(await refusalOf(again))
      .to.match(/order.graphql:7: .*\n +yours +\| +state: ID\n +import \| +state: Boolean/)
      .and.include("cart.graphql:6");

    const { stdout } = await run("import", "openapi", "api.json", "--out", "out", "--force");
    expect(stdout).to.match(/Dropped edits \(2\)[^]*state: ID[^]*size: ID/);
    expect(stdout).to.include("state changed type from ID to Boolean");
    expect(read("order.graphql")).to.include("# Mine").and.include("state: Boolean");
  });

  for (const encoding of ["utf8", "utf16le"] as const) {
    it(`takes CRLF and a byte-order mark in ${encoding} for no edit, and keeps them`, async () => {
      const resaved = (it) => Buffer.from(`\uFEFF${it.replaceAll("\n", "\r\n")}`, encoding);
      const expected = resaved(read("order.graphql").replace("note", "remark"));
      for (const [name, it] of Object.entries(files())) {
        folder.write({ [`out/${name}`]: resaved(it) });
      }
      expect(await again()).to.include({ hasChanges: false });
      describeApi({ order: { state: text, remark: text } });
      await again();
      expect(readFileSync(path("out/order.graphql"))).to.eql(expected);
      expect(files()).not.to.have.property("cart.bridge");
    });
  }

  it("leaves a deleted file deleted, until the import changes it", async () => {
    rmSync(path("out/cart.graphql"));
    expect(await again()).to.include({ hasChanges: false });
    describeApi({ order, cart: { count: text } });
    expect(await refusalOf(again)).to.include("cart.graphql: you deleted it");
    await again({ force: true });
    expect(read("cart.graphql")).to.include("count");
  });

  it("keeps a copy of the user's file whose name it needs", async () => {
    folder.write({ "out/user.bridge": "# Mine\n", "out/user.bridge.orig": "Older" });
    describeApi({ order, user: { name: text } });
    expect(await refusalOf(again)).to.include("user.bridge:1: it exists already");
    expect((await again({ force: true })).summary).to.include("yours  | # Mine");
    expect(files()).to.include({ "user.bridge.orig": "Older", "user.bridge.orig2": "# Mine\n" });
  });

  it("keeps an edited file that it no longer writes, even with force", async () => {
    edit("cart.bridge", "bridge Query", "# Mine\nbridge Query");
    describeApi({ order });
    expect((await again({ force: true })).summary).to.include("cart.bridge: the import no longer");
    expect(Object.keys(files()).filter((it) => it.includes("cart"))).to.eql(["cart.bridge"]);
  });

  describe("beside the user's own schema", () => {
    const needsCart = "extend type Query { mine: CartResult }\n";

    it("fails and writes nothing if that needs a type that is gone, until it is mended", async () => {
      folder.write({ "out/mine.graphql": needsCart });
      describeApi({ order });
      const before = files();
      const { status, stderr } = await run("import", "out");
      expect(status).to.equal(1);
      expect(stderr).to.include('out/mine.graphql:1: Unknown type "CartResult"');
      expect(files()).to.eql(before);

      edit("mine.graphql", "CartResult", "OrderResult");
      expect((await again()).summary).to.include("Query.cart was removed");
    });

    it("writes with force, and says what no longer loads", async () => {
      folder.write({ "out/mine.graphql": needsCart });
      describeApi({ order });
      expect((await again({ force: true })).summary)
        .to.include("Query.cart was removed")
        .and.match(/Errors in the new gateway \(1\):\n.*CartResult/);
      expect(files()).not.to.have.property("cart.graphql");
    });

    const broken = {
      "extends a type that is gone": { "mine.graphql": "extend type CartResult { mine: Int }" },
      "gives a new field another type": { "mine.graphql": "type OrderResult { email: Int }" },
      "has an interface with a field that is gone": {
        "mine.graphql": "interface Noted { note: String } extend type OrderResult implements Noted",
      },
      "is in a folder below": { "joins/mine.graphql": needsCart, "joins/mine.bridge": "" },
      "has a file of comments": { "mine.graphql": needsCart, "todo.graphql": "# Later\n" },
      "also needs what is declared elsewhere": {
        "mine.graphql": `${needsCart}extend type Query { far: Far @authenticated }`,
      },
    };
    for (const [what, own] of Object.entries(broken)) {
      it(`refuses to break one that ${what}`, async () => {
        for (const [name, it] of Object.entries(own)) folder.write({ [`out/${name}`]: it });
        describeApi({ order: { state: text, email: text } });
        expect(await refusalOf(again)).to.match(/would not load[^]*mine.graphql:1/);
      });
    }

    for (const names of [["mine"], ["mine", "more"]]) {
      it(`refuses to add a bridge that the user has in ${names.join(" and ")}`, async () => {
        for (const name of names) {
          folder.write({
            [`out/joins/${name}.bridge`]: "bridge Query.me { with output as o  o = 1 }",
          });
        }
        describeApi({ order, cart: { size: text }, me: { name: text } });
        const before = files();
        expect(await refusalOf(again)).to.match(/mine.bridge.*: Each has the bridge Query.me/);
        expect(files()).to.eql(before);
      });
    }

    it("refuses a first import that breaks it", async () => {
      folder.write({ "own/mine.graphql": "type Query { order: Int }" });
      const into = (options?) => first({ out: path("own"), ...options });
      expect(await refusalOf(into)).to.match(/would not load[^]*mine.graphql:1/);
      expect((await into({ force: true })).summary).to.include("Errors in the new gateway");
    });

    it("is not stopped by what was amiss before, or by a client's query", async () => {
      folder.write({
        "out/mine.graphql": "extend type Query { far: CartResults @authenticated }",
        "out/page.graphql": "fragment Size on CartResult { size }",
      });
      describeApi({ order });
      expect((await again()).summary).to.include("Query.cart was removed");
    });
  });

  it("keeps an edit to the saved description, until its source changes", async () => {
    edit("shop.openapi.json", '"note"', '"remark"');
    expect(await again()).to.include({ hasChanges: false });
    describeApi({ order });
    expect(await refusalOf(again)).to.include("shop.openapi.json: you edited it");
  });

  it("gives a security scheme no name that a shared block has", async () => {
    const api = JSON.parse(shop({ order, cart: { size: text } }));
    api.components = { securitySchemes: { reserved: { type: "http", scheme: "bearer" } } };
    Object.assign(api.paths["/order"].get, {
      security: [{ reserved: [] }],
      parameters: [{ name: "at", in: "query", allowReserved: true, schema: text }],
    });
    folder.write({ "api.json": JSON.stringify(api) });
    await again();
    const { status, stdout, stderr } = await run("check", "out");
    expect(status, stdout + stderr).to.equal(0);
  });

  it("keeps its name when the title changes", async () => {
    describeApi({ order }, { info: { title: "Store" } });
    await first();
    expect(parse(read("bridgeflow.yaml")).imports).to.eql({ shop: { source: "../api.json" } });
  });

  it("updates the record, and leaves the rest of the settings as written", async () => {
    const [head, tail] = ["# Ours\ncors:   [ a.example ]\n", "\n# Last\nport:    4001   # Why\n"];
    const settings = `${head}imports:\n  # The shop\n  shop:\n    source: ../api.json # Weekly\n`;
    folder.write({ "out/bridgeflow.yaml": (settings + tail).replace("a.ex", "https://a.ex") });
    const before = read("bridgeflow.yaml");
    await first({ tag: ["order"] });
    expect(read("bridgeflow.yaml")).to.equal(
      before.replace("Weekly\n", "Weekly\n    tag:\n      - order\n"),
    );
    expect(files()).not.to.have.property("cart.bridge");
  });

  for (const settings of ["# Only this", "{ port: 1 }", "port: 1\nimports:\n", "---\n# Empty\n"]) {
    it(`adds its record to ${JSON.stringify(settings)}`, async () => {
      folder.write({ "out/bridgeflow.yaml": settings });
      await first();
      const imports = { shop: { source: "../api.json" } };
      expect(parse(read("bridgeflow.yaml"))).to.eql({ ...parse(settings), imports });
      expect(read("bridgeflow.yaml")).to.include(/#.*/.exec(settings)?.[0] ?? "");
    });
  }

  it("shows the place of a mistake in the record", async () => {
    edit("bridgeflow.yaml", "source:", "sourse:");
    expect(await refusalOf(again)).to.match(/Did you mean "source"\?[^]*bridgeflow.yaml:2/);
  });

  it("repeats all the imports of a folder, or none", async () => {
    const other = (options) => importOpenApi(path("b.json"), { out: path("out"), ...options });
    folder.write({ "b.json": shop({ order }) });
    expect(await refusalOf(() => other({ name: "b", force: true }))).to.include(
      "belongs to the import shop",
    );
    await other({ name: "b", prefix: true });

    describeApi({ order: { one: text } });
    folder.write({ "b.json": "{" });
    expect(await refusalOf(again)).to.include("b.json is not valid JSON");
    folder.write({ "b.json": shop({ order: { two: text } }) });
    await again();
    expect(read("order.graphql") + read("b-order.graphql")).to.match(/one: [^]*two: /);
  });

  it("puts every file back if one cannot be written", async () => {
    const changes = new Map([
      ["order.bridge", "New"],
      ["cart.bridge", undefined],
      ["new/file", "New"],
      ["shop.bridge/impossible", "New"],
    ]);
    expect(await refusalOf(() => saveFiles(path("out"), changes))).to.include("Cannot write");
  });
});

describe("merging bridges that look alike", () => {
  const bridge = (name, url = name, more = "") =>
    `bridge Query.${name} {\n  with api\n  with output as o\n${more}  o <- api\n  api.path = "/${url}"\n}\n`;
  const guard = "  api.cache = 0\n";

  it("moves no edit to the bridge that takes another's place", () => {
    const { conflicts } = mergeFile("a.bridge", bridge("a", "a", guard), bridge("a"), bridge("b"));
    expect(conflicts).to.have.length(1);
  });

  it("follows a bridge that the user has renamed", () => {
    const merged = mergeFile("a.bridge", bridge("mine", "a"), bridge("a"), bridge("a", "v2"));
    expect(merged).to.eql({ text: bridge("mine", "v2"), conflicts: [] });
  });
});

describe("a folder that version 0.1 imported", () => {
  const { folder, path, read, files, again, edit, refusalOf } = useGateway();
  const importToys = (options?) =>
    importOpenApi(path("toys.yaml"), { out: path("out"), ...options });

  beforeEach(() => {
    cpSync(new URL("released/gateway", import.meta.url), path("out"), { recursive: true });
    cpSync(new URL("released/toys.yaml", import.meta.url), path("toys.yaml"));
    edit("toys.bridge", "  .headers.Accept", "  .http.retries = 2\n  .headers.Accept");
  });

  it("passes check, and is left alone with advice to adopt it", async () => {
    expect(await runCli(["check", path("out"), "--strict"])).to.include({ status: 0 });
    expect(await refusalOf(again)).to.include("--adopt");
    expect(await refusalOf(importToys)).to.match(/retries = 2[^]*--adopt/);
  });

  it("is replaced with force, which names the edit and keeps a copy", async () => {
    const before = read("toys.bridge");
    expect((await importToys({ force: true })).summary).to.match(/Dropped[^]*retries = 2/);
    expect(files()).to.include({ "toys.bridge.orig": before });
  });

  it("keeps its edits once it is adopted", async () => {
    const adopt = ["import", "openapi", "toys.yaml", "--out", "out", "--adopt"];
    expect((await runCli(adopt, { cwd: folder.path })).stdout).to.match(/Kept[^]*retries = 2/);
    expect(await again()).to.include({ hasChanges: false });

    folder.write({ "toys.yaml": `${read("../toys.yaml")}        price: { type: number }\n` });
    await again();
    expect(read("catalog.graphql")).to.include("price: Float");
    expect(read("toys.bridge"))
      .to.include("retries = 2")
      .and.include('.http.openapi = "./toys.openapi.json"');
  });

  for (const own of ["", "type Mine {\n  id: ID\n}\n"]) {
    it(`gets a scalar that it lacks, ${own ? "into" : "as"} the import's shared file`, async () => {
      if (own) folder.write({ "out/toys.graphql": own });
      folder.write({ "toys.yaml": `${read("../toys.yaml")}        anything: {}\n` });
      await importToys({ adopt: true });
      expect(read("toys.graphql")).to.include(own).and.include("scalar JSON");

      const withExtra = read("../toys.yaml").replace("        name:", "        extra: {}\n$&");
      folder.write({ "toys.yaml": withExtra });
      await again({ force: true });
      expect((await runCli(["schema", path("out")])).stdout).to.include("extra: JSON");
    });
  }

  const mentions = [
    "# No scalar JSON yet\n",
    '"Like a scalar JSON"\ntype Mine {\n  id: ID\n}\n',
    "scalar # Ours\nJSON\n",
  ];
  for (const own of mentions) {
    it(`declares the scalar once, after ${JSON.stringify(own)}`, async () => {
      folder.write({ "out/toys.graphql": own });
      folder.write({ "toys.yaml": `${read("../toys.yaml")}        anything: {}\n` });
      await importToys({ adopt: true });
      const { definitions } = parseSchema(read("toys.graphql"));
      expect(definitions.filter(({ kind }) => kind === "ScalarTypeDefinition")).to.have.length(1);
      expect(read("toys.graphql")).to.include(own);
    });
  }

  it("shows the place of a syntax error in a file that may lack a scalar", async () => {
    folder.write({ "out/toys.graphql": "type Mine {\n  id ID\n}\n" });
    folder.write({ "toys.yaml": `${read("../toys.yaml")}        anything: {}\n` });
    expect(await refusalOf(() => importToys({ adopt: true }))).to.include(
      'toys.graphql:2: Syntax Error: Expected ":"',
    );
  });

  it("is not adopted under another name", async () => {
    const message = await refusalOf(() => importToys({ adopt: true, name: "b", prefix: true }));
    expect(message).to.include("no file of this import to adopt");
  });
});
