import { join } from "node:path";
import { expect } from "chai";
import { readEnvFile } from "../../lib/node/env-file.js";
import { useScratchFolder } from "../support/cli.js";
import { rejection } from "../support/engine.js";

describe("an env file", () => {
  const folder = useScratchFolder();

  async function read(content) {
    folder.write({ "a.env": content });
    return Object.fromEntries(await readEnvFile(join(folder.path, "a.env")));
  }

  const text = [
    "# A comment",
    "URL=http://api/?a=b",
    "  export SPACED = Zoë Smith  # another",
    "EMPTY=",
    "HASH='a#b \"c\"' # and one more",
    'LINES="one',
    "# two",
    'x=three"',
    'ESCAPED="a\\nb"',
    "LITERAL=$URL\\n",
  ].join("\n");
  const forms = {
    "UTF-8": text,
    "a byte-order mark and CRLF": `\uFEFF${text.replaceAll("\n", "\r\n")}`,
    "UTF-16": Buffer.from(`\uFEFF${text}`, "utf16le"),
  };
  for (const [form, content] of Object.entries(forms)) {
    it(`is read with ${form}`, async () => {
      expect(await read(content)).to.deep.equal({
        URL: "http://api/?a=b",
        SPACED: "Zoë Smith",
        EMPTY: "",
        HASH: 'a#b "c"',
        LINES: "one\n# two\nx=three",
        ESCAPED: "a\nb",
        LITERAL: "$URL\\n",
      });
    });
  }

  const mistakes = {
    "KEY: hunter2": "is not of the form NAME=value",
    'KEY="hunter2': "never closed",
    'KEY="hunter2\\"3"': "text after its closing quote",
    "KEY=hunter2#3": "has a # in its value",
    "KEY=“hunter2”": "typographic quote",
    "KEY=hunter2\0": "zero byte",
  };
  for (const [line, cause] of Object.entries(mistakes)) {
    it(`refuses ${JSON.stringify(line)} by its line's number`, async () => {
      const { message } = await rejection(read(`A=1\n${line}\nB=2\n`));
      expect(message).to.include(cause).and.include("line 2").and.not.include("hunter2");
    });
  }
});
