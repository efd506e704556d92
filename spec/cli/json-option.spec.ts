import { join } from "node:path";
import { expect } from "chai";
import { readJsonOption } from "../../lib/cli/json-option.js";
import { useScratchFolder } from "../support/cli.js";
import { rejection } from "../support/engine.js";

describe("a JSON option", () => {
  const folder = useScratchFolder();
  const refusal = async (text) => (await rejection(readJsonOption("--input", text))).message;

  it("keeps every digit of a long id", async () => {
    expect(await readJsonOption("--input", '{"id":9007199254740993}')).to.deep.equal({
      id: "9007199254740993",
    });
  });

  for (const [text, cause, place] of [
    ['{\n  "a": 1\n  "b": 2\n}', "expected a comma", "3:3"],
    ['{"a": 1,}', "remove the comma before }", "1:9"],
    ['{"a": [1,]}', "remove the comma before ]", "1:10"],
    ['{"a": 1\n\n', "expected a closing }", "1:7"],
    ["{'a': 1}", "it has single quotes", "1:2"],
    ["{“a”: 1}", "it has curly quotes", "1:2"],
    ['{"a":\u00a01}', "it has an invisible character (U+00A0)", "1:6"],
    ['{"a": Bern}', "expected text in double quotes", "1:7"],
    ['{"a": 1} // note', "JSON has no comments", "1:10"],
    ['{"a": "C:\\dir"}', "this string has an unknown escape", "1:7"],
    ["```json\n{}\n```", "remove the Markdown fence", "1:1"],
    ["{}\n{}", "there is more text after the value", "2:1"],
  ]) {
    it(`says "${cause}" at ${place}`, async () => {
      const message = await refusal(text);
      expect(message).to.include(`--input is not valid JSON: ${cause}`);
      expect(message).to.include(`--> <argument>:${place}\n`);
    });
  }

  it("has to be an object", async () => {
    expect(await refusal("[1]")).to.equal("--input expects a JSON object, but got an array");
    expect(await refusal(" ")).to.include("is empty");
  });

  it("suggests @ before the name of a file", async () => {
    folder.write({ "in.json": "{}" });
    const file = join(folder.path, "in.json");
    expect(await refusal(file)).to.include(`write --input @${file}`);
  });
});
