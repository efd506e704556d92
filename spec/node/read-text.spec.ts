import { join } from "node:path";
import { expect } from "chai";
import { decodeText, readTextFile } from "../../lib/node/read-text.js";
import { useScratchFolder } from "../support/cli.js";
import { rejection } from "../support/engine.js";

const TEXT = '# 東京 🌍\r\nconst city = "Zürich"\n';
const utf16le = (text) => Buffer.from(text, "utf16le");
const decode = (bytes) => decodeText(bytes, "a.bridge").text;

describe("reading text", () => {
  const encoders = {
    "UTF-8": (text) => Buffer.from(text),
    "UTF-16LE": utf16le,
    "UTF-16BE": (text) => utf16le(text).swap16(),
  };
  for (const [name, encode] of Object.entries(encoders)) {
    it(`reads ${name} with no byte-order mark, one or two`, () => {
      for (const marks of ["", "\uFEFF", "\uFEFF\uFEFF"]) {
        expect(decode(encode(marks + TEXT))).to.equal(TEXT);
        expect(decode(encode(marks))).to.equal("");
      }
    });
  }

  it("keeps a replacement character that the file really holds", () => {
    expect(decode(Buffer.from("# \uFFFD"))).to.equal("# \uFFFD");
  });

  it("shows the line of a code page's character, and does not guess", () => {
    expect(() => decode(Buffer.from('# a\rconst city = "Zürich"', "latin1"))).to.throw(
      [
        "Cannot tell the encoding of a.bridge: line 2 is not valid UTF-8, which suggests a code " +
          "page such as Windows-1252. Save it as UTF-8.",
        " --> a.bridge:2:16",
        "  |",
        '2 | const city = "Z\uFFFDrich"',
        "  |                ^",
      ].join("\n"),
    );
  });

  it("refuses UTF-16 that is cut short", () => {
    expect(() => decode(utf16le("a\nbc").subarray(0, -1))).to.throw("line 2 is not valid UTF-16LE");
  });

  it("refuses UTF-16 that was appended to UTF-8", () => {
    const mixed = Buffer.concat([Buffer.from("# a\n"), utf16le("# b")]);
    expect(() => decode(mixed)).to.throw("line 2 has a zero byte");
  });

  it("names UTF-32", () => {
    for (const hex of ["fffe000023000000", "0000feff00000023", "23000000", "00000023"]) {
      expect(() => decode(Buffer.from(hex, "hex"))).to.throw("it is UTF-32");
    }
  });

  describe("from a file", () => {
    const folder = useScratchFolder();

    it("says why it cannot", async () => {
      const missing = join(folder.path, "missing.json");
      expect((await rejection(readTextFile(missing))).message).to.equal(
        `Cannot read ${missing}: no such file or directory`,
      );
      expect((await rejection(readTextFile(folder.path))).message).to.include("it is a folder");
    });
  });
});
