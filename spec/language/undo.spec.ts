import { expect } from "chai";
import { parseBridge } from "../../lib/core.js";
import { turns } from "../support/control.js";
import { never } from "../support/engine.js";
import { listingLogger, wired } from "../support/graphql.js";
import { handles, onMutations } from "../support/writes.js";

/** Writes that are each undone by one named after it: `a` by `a~`. */
const undoable = (names) =>
  [
    handles("write", names),
    ...names.split(" ").map((name) => `undo ${name} <- write(name <- "{${name}.name}~")`),
  ].join("\n");
const STEPS = `with write\n${undoable("a b c")}\nforce a  force b  force c`;

onMutations("undo", (mutate) => {
  it("does nothing if all goes well", async () => {
    expect((await mutate(STEPS)).writes).to.equal("+a -a +b -b +c -c");
  });

  it("undoes what succeeded, the latest first, before the answer", async () => {
    const { atAnswer, error } = await mutate(`${STEPS}  c.fail = true`, { partialSuccess: true });
    expect(atAnswer).to.equal("+a -a +b -b +c +b~ -b~ +a~ -a~");
    expect([error.message, error.extensions]).to.deep.equal(["c failed", undefined]);
  });

  it("does not undo a stand-in from `on error`", async () => {
    const blocks = 'tool lenient from write { on error = { "name": "a" } }';
    const body = `${STEPS.replace("write as a", "lenient as a")}  a.fail = true  c.fail = true`;
    expect((await mutate(body, { blocks })).writes).to.equal("+a +b -b +c +b~ -b~");
  });

  for (const wire of [
    "b.name",
    'b catch throw "b failed"',
    "b.name catch (error.status == 404 ? 0 : throw error)",
  ]) {
    it(`stops at once at an unforced ${wire}, selected or not, and waits for those in flight`, async () => {
      const body = `with write\n${undoable("a b c")} ${handles("read", "slow")}
        a.turns = 5  b.fail = true  slow.turns = 3  c.of <- slow
        o.a <- a.name  o.b <- ${wire}  o.c <- c.name`;
      for (const requestedFields of [[], ["a"]]) {
        const { writes, error } = await mutate(body, { requestedFields, partialSuccess: true });
        expect([writes, error.message]).to.deep.equal(["+a +b -a +a~ -a~", "b failed"]);
      }
    });
  }

  it("is not set off by a write that is recovered, nor by a read that fails", async () => {
    const body = `with write\n${undoable("a b")} ${handles("read", "after")}
      b.fail = true  after { .of <- a.name  .fail = true }
      o.b <- b.name catch null  o.after <- after.name`;
    const { writes, errors } = await mutate(body, { partialSuccess: true });
    expect([writes, errors]).to.deep.equal(["+b +a -a", ["after: after failed"]]);
  });

  it("is set off by a check that needs a write's result", async () => {
    const body = `with write\n${undoable("a")}\nforce a\nalias ok <- a.ok || throw "No"\nforce ok`;
    expect((await mutate(body)).writes).to.equal("+a -a +a~ -a~");
  });

  it("undoes the write of each element, and of an alias", async () => {
    const body = `with write
      o <- i.list[] as x {
        undo saved <- write(name <- "{x.name}~{saved}")
        alias saved <- write(name <- x.name, fail <- x.fail, turns <- x.turns).name
        .v <- saved
      }`;
    const list = [{ name: "a", turns: 3 }, { name: "b", fail: true }, { name: "c" }];
    const { writes } = await mutate(body, { input: { list } });
    expect(writes).to.equal("+a +b +c -c -a +a~a -a~a +c~c -c~c");
  });

  it("undoes a memoized write once", async () => {
    const body = `with write\n${handles("write", "z")}  z.fail = true
      o <- i.list[] as x { with write as a memoize  a.name = a  force a  undo a <- write(name = back) }
      force z`;
    expect((await mutate(body, { input: { list: [1, 2] } })).writes).to.equal(
      "+a -a +z +back -back",
    );
  });

  it("may read, and may use a define with checks and forced writes of its own", async () => {
    const blocks = `define cleanUp { ${handles("write", "x y")} ${handles("read", "check")}  force x  force y  force check }`;
    const body = `with cleanUp\n${handles("write", "a z")} ${handles("read", "key")}
      z.fail = true  force a  force z
      undo a <- key.name ? cleanUp(v = 1) : null`;
    const { events } = await mutate(body, { blocks });
    expect(events).to.equal("?key !key +a -a +z ?check !check +x -x +y -y");
  });

  for (const undo of [
    "with write  undo a <- write(name <- before.name, also <- read(name = after))",
    "with write as back  back { .name <- before.name  .also <- read(name = after) }  undo a <- back",
  ]) {
    it(`reads what it names before the write, and what it calls afterwards: ${undo}`, async () => {
      const body = `with read\n${handles("write", "a z")}  z.fail = true  force a  force z
        alias before <- read(name = old, turns = 3)
        ${undo}`;
      expect((await mutate(body)).events).to.equal("?old !old +a -a +z ?after !after +old -old");
    });
  }

  it("is refused if what it names would run in any case", async () => {
    const blocks = `define refund { ${handles("write", "x")}  force x  with output as o  o.ok = true }`;
    const body = `with refund\n${handles("write", "a")}  force a  undo a <- refund`;
    const { events, error } = await mutate(body, { blocks });
    expect([events, error.bridgeLoc.startLine]).to.deep.equal(["", 5]);
    expect(error.message).to.include("makes no write of its own");
  });

  it("never makes a write that the operation left unmade", async () => {
    const body = `${handles("write", "a z b")}  z.fail = true  force a  force z  force b  with write  undo a <- write(name <- b.name)`;
    const { writes, error } = await mutate(body);
    expect([writes, error.extensions]).to.deep.equal(["+a -a +z", { undone: false }]);
  });

  describe("after a panic, a limit or an abort", () => {
    const body = `with write\n${undoable("a b")}\nforce a  force b  b.turns = 4`;

    it("waits for the write in flight, and undoes it too", async () => {
      const panicking = `${body}\n${handles("read", "r")}  r.of <- a\no.v <- r.no ?? panic "Gone"`;
      const { writes, error } = await mutate(panicking);
      expect([writes, error.name]).to.deep.equal([
        "+a -a +b -b +b~ -b~ +a~ -a~",
        "BridgePanicError",
      ]);
    });

    it("is not held back by maxToolCalls", async () => {
      const { writes, error } = await mutate(body, { maxToolCalls: 1 });
      expect([writes, error.code]).to.deep.equal(["+a -a +a~ -a~", "TOO_MANY_CALLS"]);
    });

    it("is not held back by the caller's signal", async () => {
      const controller = new AbortController();
      void turns(3).then(() => controller.abort());
      const { writes, error } = await mutate(body, { signal: controller.signal });
      expect([writes, error.name]).to.deep.equal([
        "+a -a +b -b +b~ -b~ +a~ -a~",
        "BridgeAbortError",
      ]);
    });
  });

  describe("that leaves a write in effect", () => {
    const leaving = async (body, options) => {
      const logger = listingLogger();
      const result = await mutate(body, { logger, ...options });
      const lines = logger.lines.filter(({ message }) => message === "[bridge] write not undone");
      expect(result.error.extensions.undone).to.equal(false);
      return { ...result, lines: lines.map(({ level, place, err }) => `${level} ${place} ${err}`) };
    };

    for (const failing of [
      'write(name = "b~", fail = true)',
      'write(name = "b~").no ?? panic "b~ failed"',
    ]) {
      it(`goes on after ${failing}, and logs its place`, async () => {
        const body = `undo b <- ${failing}\nwith write\n${undoable("a")}\n${handles("write", "b c")}
          c.fail = true  force a  force b  force c`;
        const { writes, error, lines } = await leaving(body);
        expect(writes).to.match(/\+a~ -a~$/);
        expect([error.message, lines]).to.deep.equal([
          "c failed",
          ["error test.bridge:4:1 b~ failed"],
        ]);
      });
    }

    it("does not undo a write that timed out", async () => {
      const body = STEPS.replace("write as b", "never as b");
      const { writes, lines } = await leaving(body, { tools: { never }, toolTimeoutMs: 200 });
      expect(writes).to.equal("+a -a +a~ -a~");
      expect(lines[0]).to.include("not known whether the write was made");
    });

    it("reports a write that has no undo, and keeps the code of the error", async () => {
      const body = `with write\n${undoable("a")}\n${handles("write", "b")}  force a  force b
        alias ok <- b.ok || throw { message: "No", code: "LATE" }  force ok`;
      const { error, lines } = await leaving(body);
      expect(error.extensions.code).to.equal("LATE");
      expect(lines[0]).to.include("has no undo");
    });
  });

  it("is refused for a write that is never made", async () => {
    const { error } = await mutate(`with write\n${undoable("a")}`);
    expect(error.message).to.include("force a");
  });

  it("stays usable as a name", async () => {
    const body =
      "with write as undo\nundo.name = a\nundo { .v = 1 }\no.undo <- undo.v\nundo undo <- null";
    expect((await mutate(body)).data).to.deep.equal({ undo: 1 });
  });
});

describe("an undo that cannot work", () => {
  for (const [body, message] of Object.entries({
    "with t  undo t": 'is written "undo handle <- expression"',
    "with t  undo t.id <- 1": "only a whole tool handle",
    "undo i <- 1": "only a whole tool handle",
    "with d  undo d <- 1": "inside the define",
    "with t  alias a <- t.x ?? t.y  undo a <- 1": "not the result of one call",
    "alias a <- b  alias b <- a  undo a <- 1": "Circular dependency detected: a -> b -> a",
    "with t  undo t <- 1  undo t <- 2": "has an undo already",
    "with t  o <- i.list[] as x { undo t <- 1 }": "declared outside this loop",
    "o <- i.list[] as x { with t  undo t <- x ?? continue }": "only be used inside a loop",
  })) {
    it(`is refused: ${body}`, () => {
      expect(() => parseBridge(`${wired("Mutation.m", body)}define d { }`)).to.throw(message);
    });
  }

  it("is refused at the end of too long a chain", () => {
    const aliases = Array.from({ length: 20_000 }, (_, n) => `alias a${n + 1} <- a${n}`);
    const body = `with t as a0  ${aliases.join("\n")}  undo a20000 <- 1`;
    expect(() => parseBridge(wired("Mutation.m", body))).to.throw("Dependency chain too long");
  });
});
