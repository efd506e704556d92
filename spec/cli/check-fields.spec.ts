import { expect } from "chai";
import { checkFields } from "../../lib/cli/check-fields.js";
import { parseBridge } from "../../lib/core.js";
import { bridgeText } from "../support/engine.js";

describe("checking --fields", () => {
  const document = parseBridge(
    bridgeText(
      `with place
       o.user.name <- i.name
       o.rows <- i.rows[] as row { .id <- row.id }
       o.place <- place
       o.whole <- i.whole
       o.whole.extra = 1
       o.spread { ... <- i.more  .extra = 1 }
       o.pairs <- i.rows[] as row { . <- { id: row.id, tags: row.tags[].name } }
       o.sorted <- std.arr.sort(i.rows)
       o.picked <- i.byName[i.name]
       o.either <- i.a ?? i.b`,
      'define place { with output as o  o.city = "Bern" }',
    ),
  );
  const check = (...fields) => checkFields(document.operations["Query.q"], fields);

  it("accepts wired paths, through loops and defines", () => {
    expect(() => check("*", "user", "user.*", "user.name", "rows.id", "place.city")).not.to.throw();
  });

  it("accepts any path under a value whose fields come from data", () => {
    expect(() => check("whole.a.b", "spread.a", "either.a", "rows.id.a")).not.to.throw();
  });

  it("knows the keys of a literal, and leaves calls, projections and computed steps open", () => {
    expect(() => check("pairs.id", "pairs.tags.a", "sorted.a", "picked.a")).not.to.throw();
    expect(() => check("pairs.label")).to.throw("The fields there are: id, tags");
  });

  it("refuses any other, with the nearest name or else all of them", () => {
    expect(() => check("usr")).to.throw('Query.q has no output field "usr". Did you mean "user"?');
    expect(() => check("user", "user.address")).to.throw("The fields there are: name");
    expect(() => check("rows.label")).to.throw("The fields there are: id");
    expect(() => check("place.country")).to.throw("The fields there are: city");
  });
});
