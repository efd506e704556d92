import fc from "fast-check";
import { fails, same, seeded, toolsOf } from "./support.js";

const num = toolsOf("num");
const LONG = "9007199254740993";

describe("std.num", () => {
  const cases = [
    // The value and the digits; then what round, floor and ceil give.
    [1.005, 2, 1.01, 1, 1.01],
    [-1.005, 2, -1.01, -1.01, -1],
    [-2.5, undefined, -3, -3, -2],
    [-0.4, null, 0, -1, 0],
    [0.49999999999999994, 0, 0, 0, 1],
    [1.1, 2, 1.1, 1.1, 1.1],
    [4.35, 2, 4.35, 4.35, 4.35],
    [1250, -2, 1300, 1200, 1300],
    [7, -3, 0, 0, 1000],
    [1.5e-20, 20, 2e-20, 1e-20, 2e-20],
    [1e300, 2, 1e300, 1e300, 1e300],
    [" 1.00499999999999999999 ", "2", 1, 1, 1.01],
    ["1e-999999999", 0, 0, 0, 1],
    [LONG, 2, LONG, LONG, LONG],
    [`${LONG}.5`, 0, "9007199254740994", LONG, "9007199254740994"],
    [BigInt(LONG), -1, 9007199254740990, 9007199254740990, 9007199254741000n],
  ];
  for (const [value, digits, ...expected] of cases) {
    it(`rounds ${value} to ${digits} digits`, () => {
      same(
        [num.round, num.floor, num.ceil].map((tool) => tool(value, { digits })),
        expected,
      );
    });
  }

  it("rounds in decimal, as Intl does", () => {
    const modes = { round: "halfExpand", floor: "floor", ceil: "ceil" };
    const decimals = fc
      .tuple(fc.bigInt(-(10n ** 14n), 10n ** 14n), fc.nat(14), fc.nat(13))
      .map(([units, cut, places]) => Number(`${units / 10n ** BigInt(cut)}5e-${places + 1}`));
    const values = fc.oneof(decimals, fc.double({ min: -1e15, max: 1e15, noNaN: true }));
    for (const [name, roundingMode] of Object.entries(modes)) {
      const formats = Array.from(
        { length: 15 },
        (_, maximumFractionDigits) =>
          new Intl.NumberFormat("en", { maximumFractionDigits, roundingMode, useGrouping: false }),
      );
      const property = fc.property(values, (value) => {
        formats.forEach((format, digits) => {
          same(num[name](value, { digits }), Number(format.format(String(value))) + 0);
        });
      });
      fc.assert(property, seeded);
    }
  });

  it("refuses what is no number, and digits that are no integer", () => {
    fails(() => num.round(NaN), "std.num.round expects in to be a number, but got NaN");
    fails(() => num.floor(Infinity), "but got Infinity");
    fails(() => num.abs(""), "a string that is not a numeral");
    fails(() => num.ceil(1, { digits: 0.5 }), "digits to be an integer, but got 0.5");
    fails(() => num.round(1, { digits: true }), "digits to be a number, but got a boolean");
    fails(() => num.ceil(1, { digits: -400 }), "too large");
  });

  it("abs keeps the digits of long integers", () => {
    const values = [-2, "-1.5", `-${LONG}`, -BigInt(LONG)];
    same(
      values.map((value) => num.abs(value)),
      [2, 1.5, LONG, BigInt(LONG)],
    );
  });

  it("toBigInt takes only integers whose digits are known", () => {
    same(
      [LONG, -5, 5n].map((value) => num.toBigInt(value)),
      [BigInt(LONG), -5n, 5n],
    );
    fails(() => num.toBigInt(2 ** 53), "may have lost digits");
    fails(() => num.toBigInt(1.5), "the number 1.5");
    for (const text of ["", "0x10", "1.5"]) fails(() => num.toBigInt(text), "not its digits");
  });
});
