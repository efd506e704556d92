import { join } from "node:path";
import { expect } from "chai";
import { readSettingsFile } from "../../lib/node/settings-file.js";
import { projectRoot, useScratchFolder } from "../support/cli.js";

describe("bridgeflow.yaml", () => {
  const folder = useScratchFolder();
  function read(content) {
    folder.write({ "bridgeflow.yaml": content });
    return readSettingsFile(join(folder.path, "bridgeflow.yaml"));
  }
  const mistakeIn = (content) =>
    read(content).then(
      () => expect.fail("It was taken"),
      ({ message }) => message,
    );

  it("opens the sample of the first format", async () => {
    const sample = join(projectRoot, "spec/fixtures/settings-1");
    expect(await readSettingsFile(join(sample, "bridgeflow.yaml"))).to.eql({
      schema: [join(sample, "types")],
      tools: join(sample, "tools.mjs"),
      env: ["SHOP_URL", "API_KEY"],
      envFile: [join(sample, "shop.env")],
      host: "0.0.0.0",
      port: 8080,
      cors: ["https://app.example", "http://localhost:5173"],
      corsCredentials: true,
      introspection: false,
      maxDepth: 10,
      timeout: 0,
      redis: "redis://localhost:6379/1",
      logFormat: "json",
      ignore: ["n-plus-one"],
    });
  });

  const text = "port: 80\nenv:\n  - A\n  - B\n";
  const forms = {
    "a byte-order mark": `\uFEFF${text}`,
    CRLF: text.replaceAll("\n", "\r\n"),
    "CR alone": text.replaceAll("\n", "\r"),
    "UTF-16LE": Buffer.from(`\uFEFF${text}`, "utf16le"),
    "UTF-16BE": Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
    "UTF-16 and no mark": Buffer.from(text, "utf16le"),
    comments: "# Café\n---\nport: 80 # http\nenv:\n  - A\n  # - C\n  - B",
    "tabs between words": "port:\t80\t# http\nenv:\t[A,\tB]\n",
    "the layout of JSON": '{\n\t"port": 80,\n\t"env": ["A", "B"]\n}\n',
  };
  for (const [name, content] of Object.entries(forms)) {
    it(`is read with ${name}`, async () => {
      expect(await read(content)).to.eql({ port: 80, env: ["A", "B"] });
    });
  }

  it("may be empty", async () => {
    for (const content of ["", "\r\n", "\uFEFF", "# port: 80\n", "---\n"]) {
      expect(await read(content)).to.eql({});
    }
  });

  it("takes paths from its own folder, unless they are absolute", async () => {
    expect(await read(`tools: ../my tools.mjs\nschema: ['${projectRoot}', a]`)).to.eql({
      tools: join(folder.path, "../my tools.mjs"),
      schema: [projectRoot, join(folder.path, "a")],
    });
  });

  const mistakes = [
    ["a tab that indents", "env:\n\t- A", "Indent with spaces", "2:1"],
    ["a duplicate key", "port: 1\nwatch: true\nport: 2", "set twice", "3:1"],
    ["kebab-case", "port: 1\nmax-depth: 3", 'Did you mean "maxDepth"?', "2:1"],
    ["a misspelt key", "\r\n\r\ntimout: 3", 'Did you mean "timeout"?', "3:1"],
    ["a wrong type", "# a\nmaxDepth: deep", "maxDepth is invalid. Give a whole number", "2:11"],
    ["a number in quotes", 'port: "80"', "without quotes", "1:7"],
    ["a no-break space", "port: 80\ntools:\u00A0a.js", "no-break space", "2:7"],
    ["yes for true", "watch: yes", "Give true or false", "1:8"],
    ["a list for one value", "tools: [a, b]", "Give a path", "1:8"],
    ["a misspelt item", "ignore:\n  - dead-wire\n  - n-plus-on", '"n-plus-one"?', "3:5"],
    ["a key alone", "port:\n", "port has no value", "1:1"],
    ["no space after the colon", "port:80", "`name: value`", "1:1"],
    ["a bare star", "cors: *", "in quotes", "1:7"],
    ["two documents", "port: 1\n---\nport: 2", "second document", "2:1"],
  ];
  for (const [name, content, words, place] of mistakes) {
    it(`shows the place of ${name}`, async () => {
      expect(await mistakeIn(content))
        .to.include(words)
        .and.include(`bridgeflow.yaml:${place}`);
    });
  }

  it("does not show a line that holds a password", async () => {
    expect(await mistakeIn("redis: http://me:hunter2@localhost"))
      .to.include("bridgeflow.yaml:1:8")
      .and.not.include("hunter2");
  });
});
