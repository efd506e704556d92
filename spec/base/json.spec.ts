import { expect } from "chai";
import fc from "fast-check";
import { parseJson, stringifyJson } from "../../lib/base/json.js";

describe("JSON with long integers", () => {
  it("keeps the digits of integers that a number would round, and only those", () => {
    const text = String.raw`[9007199254740993,-9007199254740993,9007199254740991,
      1234567890123456789.5,1e30,"a\\"," 9007199254740993 \" 9007199254740993"]`;
    expect(parseJson(text)).to.deep.equal([
      "9007199254740993",
      "-9007199254740993",
      9007199254740991,
      Number("1234567890123456789.5"),
      1e30,
      "a\\",
      ' 9007199254740993 " 9007199254740993',
    ]);
  });

  it("writes a BigInt as a bare number, and undefined alone as null", () => {
    expect(stringifyJson({ a: [-(2n ** 64n)], b: "1" })).to.equal(
      '{"a":[-18446744073709551616],"b":"1"}',
    );
    expect(stringifyJson(undefined)).to.equal("null");
  });

  it("carries a long id through, whatever text is beside it", () => {
    const property = fc.property(fc.string(), fc.bigInt({ min: 2n ** 53n }), (text, id) => {
      expect(parseJson(stringifyJson([text, id, text]))).to.deep.equal([text, `${id}`, text]);
    });
    fc.assert(property, { seed: 1 });
  });
});
