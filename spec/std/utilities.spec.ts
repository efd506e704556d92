import { expect } from "chai";
import { std } from "../../lib/std/index.js";
import { onBothExecutors } from "../support/engine.js";

const users = [
  { id: 1, role: "admin", active: false },
  null,
  { id: 2, role: "admin", active: true },
  { id: 3, active: true },
];

describe("std", () => {
  it("marks every tool but httpCall as sync", () => {
    const tools = [...Object.values(std.str), ...Object.values(std.arr), std.audit];
    expect(tools.map((tool) => tool.bridge.sync)).to.deep.equal(Array(31).fill(true));
    expect(std.httpCall.bridge.sync).to.be.undefined;
  });

  it("keeps the older names", () => {
    expect(std).to.include({
      upperCase: std.str.toUpperCase,
      lowerCase: std.str.toLowerCase,
      filterObject: std.arr.filter,
      findObject: std.arr.find,
      pickFirst: std.arr.first,
      toArray: std.arr.toArray,
    });
  });

  describe("str", () => {
    const results = { toUpperCase: " ZÜRI ", toLowerCase: " züri ", trim: "Züri", length: 6 };
    for (const [name, result] of Object.entries(results)) {
      it(`${name} takes a string, and gives undefined for anything else`, () => {
        expect(std.str[name]({ in: " Züri " })).to.equal(result);
        for (const value of [undefined, null, 7, ["a"]]) {
          expect(std.str[name]({ in: value })).to.be.undefined;
        }
      });
    }
  });

  describe("arr", () => {
    it("filter keeps the elements that match every other field", () => {
      expect(std.arr.filter({ in: users, role: "admin", active: true })).to.deep.equal([users[2]]);
      expect(std.arr.filter({ in: users })).to.deep.equal(users);
    });

    it("filter compares strictly, but null equals undefined", () => {
      expect(std.arr.filter({ in: users, id: "1" })).to.deep.equal([]);
      expect(std.arr.filter({ in: users, role: null, active: true })).to.deep.equal([users[3]]);
    });

    it("find gives the first match, or undefined", () => {
      expect(std.arr.find({ in: users, active: true })).to.equal(users[2]);
      expect(std.arr.find({ in: users, id: 9 })).to.be.undefined;
    });

    it("first gives the first element, or undefined", () => {
      expect(std.arr.first({ in: [0, 1] })).to.equal(0);
      expect(std.arr.first({ in: [], strict: false })).to.be.undefined;
    });

    it("first with strict wants exactly one element", () => {
      expect(std.arr.first({ in: [5], strict: true })).to.equal(5);
      expect(() => std.arr.first({ in: [], strict: true })).to.throw("one element, but got 0");
      expect(() => std.arr.first({ in: [1, 2], strict: "true" })).to.throw("but got 2");
      expect(() => std.arr.first({ in: "a", strict: true })).to.throw("not an array");
    });

    it("filter, find and first give undefined for a non-array", () => {
      for (const name of ["filter", "find", "first"]) {
        expect(std.arr[name]({ in: "abc" })).to.be.undefined;
      }
    });

    it("toArray wraps anything but an array", () => {
      expect(std.arr.toArray({ in: users })).to.equal(users);
      expect(std.arr.toArray({ in: "a" })).to.deep.equal(["a"]);
      expect(std.arr.toArray({ in: null })).to.deep.equal([null]);
    });
  });

  it("audit refuses a level that loggers do not have", () => {
    expect(() => std.audit({ level: "loud" }, { logger: {} })).to.throw(
      'one of debug, info, warn, error, but got "loud"',
    );
  });
});

onBothExecutors("std.audit in a bridge", (run) => {
  it("logs its other fields at its level, and returns its input", async () => {
    const lines = [];
    const logAs =
      (level) =>
      (...parts) =>
        lines.push([level, ...parts]);
    const { data } = await run(
      `with std.audit as plain
       with std.audit as loud
       plain.user <- i.user
       loud.level = "warn"
       loud.user <- plain.user
       o <- loud`,
      { input: { user: "ann" }, logger: { info: logAs("info"), warn: logAs("warn") } },
    );
    expect(data).to.deep.equal({ level: "warn", user: "ann" });
    expect(lines).to.deep.equal([
      ["info", { user: "ann" }, "[bridge:audit]"],
      ["warn", { user: "ann" }, "[bridge:audit]"],
    ]);
  });
});
