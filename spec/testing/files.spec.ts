import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { expect } from "chai";
import { parse } from "yaml";
import { testFileSchema } from "../../lib/testing/files/format.js";
import { readTestFile } from "../../lib/testing/files/read.js";
import { projectRoot } from "../support/project.js";
import { oneTest } from "./project.js";

describe("a test file", () => {
  const read = (text) => readTestFile({ filename: "a.test.yaml", text });
  const shipped = JSON.parse(
    readFileSync(join(projectRoot, "editors/bridgeflow-test.schema.json"), "utf8"),
  );
  const isValid = new Ajv({ allowUnionTypes: true }).compile(shipped);
  const entry = (keys) => oneTest(`upstream:\n  - request: GET /a\n    ${keys}`);

  it("takes a bare word for text unless JSON has it", () => {
    const words = ["no", "On", "08", "0x1F", "1_000", "12:30", "2026-01-31", ".inf", "+1", "True"];
    const { data } = read(
      oneTest(`expect: { data: [${words.join(", ")}, 1.50, true, ~, 9007199254740993] }`),
    ).tests[0].expect;
    expect(data).to.eql([...words, 1.5, true, null, 9007199254740993n]);
  });

  it("takes a number as it is written where text belongs", () => {
    expect(read(`env: { A: 1.10, B: true }\n${oneTest()}`).env).to.eql({ A: "1.10", B: "true" });
  });

  it("merges anchors, and keeps __proto__ as a key", () => {
    const text = `shared: &a { x: 1, y: 1 }\n${oneTest("expect: { data: { y: 2, <<: *a, __proto__: 3 } }")}`;
    expect(JSON.stringify(read(text).tests[0].expect.data)).to.equal('{"y":2,"x":1,"__proto__":3}');
  });

  /** The text, its line and its message. The JSON Schema refuses these too. */
  const MISSHAPEN = [
    [`test:\n  - name: a`, 1, 'Did you mean "tests"?'],
    [oneTest("expected: {}"), 4, 'Did you mean "expect"?'],
    [oneTest("expect:\n  error: []"), 5, 'Did you mean "errors"?'],
    [entry("respons: 1"), 6, 'Did you mean "response"?'],
    [entry("body: 1"), 6, 'There is no key "body"'],
    [
      oneTest("expect:\n  errors:\n    - extensions: { status: 404 }"),
      6,
      'There is no key "extensions". The keys here are: path, code, message.',
    ],
    [entry('status: "200"'), 6, 'status must be a number, but is "200"'],
    [entry("status: 42"), 6, "from 200 to 599"],
    [entry("fail: dns"), 6, "timeout or connection"],
    [oneTest("upstream:\n  request: GET /a"), 5, "upstream must be a list"],
    [oneTest("auth: ann"), 4, "auth must be keys with values"],
    ["tests:\n  - name: a\n    query: { a }", 3, "Put it in quotes"],
    ["tests:\n  - name: a", 2, 'needs the key "query"'],
  ];
  const INVALID = [
    [oneTest("upstream:\n  - request: /a"), 5, "Write a method and a URL"],
    [entry("fail: timeout\n    status: 200"), 7, "both fail and status"],
    [entry("responseBase64: '%'"), 6, "responseBase64 is invalid"],
    [oneTest("tools:\n  a: {}"), 5, "either a result or an error"],
    [oneTest("headers:\n  a b: c"), 5, 'The header "a b"'],
    [oneTest("name: two"), 4, "set twice"],
    [oneTest("auth: *ann"), 4, "&ann"],
    [oneTest("expect:\n  errors:\n    - <<: gone"), 6, "To name an anchor, put * before it"],
  ];
  for (const [text, line, message] of [...MISSHAPEN, ...INVALID]) {
    it(`says ${message}`, () => {
      expect(() => read(text))
        .to.throw(message)
        .with.property("location")
        .that.includes({ startLine: line });
    });
  }

  it("has a JSON Schema that is up to date, and agrees with the reader", () => {
    expect(shipped).to.eql(testFileSchema());
    for (const [text] of MISSHAPEN) expect(isValid(parse(text)), text).to.equal(false);
    const docs = readFileSync(join(projectRoot, "docs/testing.md"), "utf8");
    const good = [
      /```yaml test\n([^]*?)```/.exec(docs)[1],
      `env: { A: 1 }\n${entry("fail: timeout")}`,
      `env:\n${oneTest("upstream:\nexpect:")}`,
    ];
    for (const text of good) {
      expect(read(text).tests).to.have.length(1);
      expect(isValid(parse(text)), text).to.equal(true);
    }
  });
});
