import { expect } from "chai";
import fc from "fast-check";
import { fails, same, seeded, toolsOf } from "./support.js";

const date = toolsOf("date");

describe("std.date", () => {
  const moments = [
    [0, "1970-01-01T00:00:00.000Z"],
    [1.001, "1970-01-01T00:00:01.001Z"],
    ["86400", "1970-01-02T00:00:00.000Z"],
    [new Date(5), "1970-01-01T00:00:00.005Z"],
    ["2024-02-29", "2024-02-29T00:00:00.000Z"],
    ["0050-01-01", "0050-01-01T00:00:00.000Z"],
    ["2024-05-01 10:30", "2024-05-01T10:30:00.000Z"],
    ["2024-05-01T00:30:00.123456+02:00", "2024-04-30T22:30:00.123Z"],
    ["2024-05-01t10:30:00.5-0330", "2024-05-01T14:00:00.500Z"],
  ];
  for (const [value, iso] of moments) {
    it(`reads ${JSON.stringify(value)}`, () => same(date.toIso(value), iso));
  }

  it("gives whole seconds, or milliseconds", () => {
    same(date.toEpoch("1970-01-01T00:00:01.900"), 1);
    same(date.toEpoch("1970-01-01T00:00:01.900", { unit: "ms" }), 1900);
    same(date.toEpoch(86400), 86400);
    fails(() => date.toIso(1, { unit: "h" }), 'unit to be "s" or "ms", but got "h"');
  });

  it("does not take milliseconds for seconds", () => {
    for (const value of [1714557600000, "1714557600000", 1714557600000n, 1e11, -1e11]) {
      fails(() => date.toIso(value), 'For milliseconds, add unit = "ms"');
      fails(() => date.toEpoch(value), 'For milliseconds, add unit = "ms"');
    }
    same(date.toEpoch(1e11 - 1), 1e11 - 1);
    same(date.toIso(1714557600000, { unit: "ms" }), "2024-05-01T10:00:00.000Z");
  });

  it("reads back whatever it writes", () => {
    const unit = { unit: "ms" };
    const property = fc.property(fc.date({ noInvalidDate: true }), (moment) => {
      same(date.toEpoch(date.toIso(moment.getTime(), unit), unit), moment.getTime());
    });
    fc.assert(property, seeded);
  });

  it("refuses days and times that do not exist, and other formats", () => {
    const impossible = ["2024-02-30", "2023-02-29", "2024-13-01", "2024-01-00", "2024-01-01T25:00"];
    for (const text of [...impossible, "May 1, 2024", "01/05/2024", "", "2024", "20240501"]) {
      fails(() => date.toEpoch(text), `or an ISO date, but got the string "${text}"`);
    }
    fails(() => date.toIso(1e20, { unit: "ms" }), "out of range");
    fails(() => date.toIso(new Date(NaN)), "an invalid date");
  });

  it("now is the present as ISO text", () => {
    const before = Date.now();
    const now = date.now();
    same(now, new Date(now).toISOString());
    expect(Date.parse(now)).to.be.within(before, Date.now());
  });
});
