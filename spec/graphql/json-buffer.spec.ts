import { expect } from "chai";
import { JsonBuffer } from "../../lib/graphql/execute/json-buffer.js";

describe("text in the JSON of a response", () => {
  const ODD = ['"', "\\", "\n", "\0", "\x7f", "é", "\u0122", "\u2028", "😀", "\ud800", "x"];

  it("is what JSON.stringify writes, wherever a character stands that needs care", () => {
    const out = new JsonBuffer();
    for (const odd of ODD) {
      for (let length = 0; length < 10; length++) {
        for (let index = 0; index <= length; index++) {
          const plain = "abcdefghi".slice(0, length);
          const text = plain.slice(0, index) + odd + plain.slice(index);
          expect(out.take(out.text(text, 0))).to.equal(JSON.stringify(text));
        }
      }
    }
  });
});
