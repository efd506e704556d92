import { expect } from "chai";
import { recorded } from "../support/control.js";
import { range } from "../support/graphql.js";
import { handles, onMutations } from "../support/writes.js";

const refusal = (turns = 3) => `with read as permit  permit { .name = permit  .turns = ${turns} }
  alias allowed <- permit.ok || throw "No"`;
const list = (...names) => ({ list: names.map((it) => (it.name ? it : { name: it })) });

onMutations("what a write is", (mutate) => {
  const unselected = (declaration) => `${declaration}\no.id = 1\no.v <- t.v`;
  const isMade = async (declaration, metadata, more = {}) => {
    const t = recorded(() => ({}), metadata);
    await mutate(unselected(declaration), { tools: { t }, requestedFields: ["id"], ...more });
    return t.inputs.length === 1;
  };

  it("follows a tool's metadata, and else guesses by `sync`", async () => {
    expect(await isMade("with t", {})).to.equal(true);
    expect(await isMade("with t", { write: false })).to.equal(false);
    expect(await isMade("with t", { sync: true })).to.equal(false);
    expect(await isMade("with t", { sync: true, write: true })).to.equal(true);
  });

  it("leaves a query's unselected fields alone", async () => {
    expect(await isMade("with t", { write: true }, { operation: "Query.q" })).to.equal(false);
  });

  for (const [wires, isWrite] of Object.entries({
    "": false,
    "t.method = get": false,
    "t.method = QUERY": false,
    "t.method = DELETE": true,
    "t.method <- i.method": true,
    "t <- i": true,
    "t <- i  t.method = HEAD": false,
    "with const  t.method <- const.verbs.list": false,
    "with const  alias verb <- const.verbs.save  t.method <- verb": true,
    "t.method = POST  t.http.write = false": false,
    't.method = POST  t.http = { "write": false }': false,
    "t.method = POST  t.http.write <- i.write": true,
  })) {
    it(`takes an HTTP call with "${wires}" for a ${isWrite ? "write" : "read"}`, async () => {
      const blocks = 'const verbs = { "list": "GET", "save": "PUT" }';
      expect(await isMade(`with t  ${wires}`, { isHttp: true }, { blocks })).to.equal(isWrite);
    });
  }

  it("leaves out what a tool block calls for itself", async () => {
    const blocks = "tool api from read { with write  write.name = login  .name <- write.name }";
    const { events } = await mutate("with api\no.id = 1\no.v <- api", {
      blocks,
      requestedFields: ["id"],
    });
    expect(events).to.equal("");
  });
});

onMutations("the selection", (mutate) => {
  const onlyId = { requestedFields: ["id"], partialSuccess: true };

  it("spares the reads before, beside and after a write that it leaves out", async () => {
    const body = `${handles("write", "save")} ${handles("read", "owner other key")}
      save.key <- key.name
      owner.of <- save.name
      o.id = 1
      o.text <- "{owner.name} {other.name}" catch null`;
    const { events, data } = await mutate(body, onlyId);
    expect([events, data]).to.deep.equal(["?key !key +save -save", { id: 1 }]);
  });

  for (const [wire, writes] of Object.entries({
    "r.no ? a : b": "+b -b",
    "r.name ?? a ?? b": "",
    "r.no ?? a ?? b": "+a -a",
    "r.no || a.no || b": "+a -a +b -b",
    "r.name and a and b.no": "+a -a +b -b",
    "r.name catch [a, b]": "",
    "r.no.name catch a catch b": "+a -a",
    "{ x: a, y: r.no ? b : 0 }": "+a -a",
  })) {
    it(`makes the writes that ${wire} would make`, async () => {
      const body = `${handles("write", "a b")} ${handles("read", "r")}\no.id = 1\no.v <- ${wire}`;
      expect((await mutate(body, onlyId)).writes).to.equal(writes);
      expect((await mutate(body)).writes).to.equal(writes);
    });
  }

  it("makes the writes of rows and of defines", async () => {
    const blocks = `define save { with write  with input as i  with output as o  write <- i  o.v <- write.name }`;
    const body =
      "o.id = 1\no.rows <- i.list[] as x { with save  save.name <- x.name  .v <- save.v }";
    expect((await mutate(body, { ...onlyId, blocks, input: list("a", "b") })).writes).to.equal(
      "+a +b -a -b",
    );
  });

  it("does not change a write's input through a fallback", async () => {
    const body = `${handles("read", "bad")}  bad.fail = true
      with write
      alias user <- { name: "own", mail: bad.name } catch { name: "spare" }
      write.name <- user.name
      o.id <- write.name
      o.mail <- user.mail`;
    expect((await mutate(body, onlyId)).data).to.deep.equal({ id: "spare" });
  });

  it("lists a failed write at the nearest row, whose data stays", async () => {
    const body =
      'o.rows <- i.list[] as x { with write  write <- x  alias ok <- x.name != "a" || continue  .id <- x.name  .v <- write.name }';
    const input = list("a", "b", { name: "c", fail: true });
    const { data, errors } = await mutate(body, {
      input,
      requestedFields: ["rows.id"],
      partialSuccess: true,
    });
    expect(data).to.deep.equal({ rows: [{ id: "b" }, { id: "c" }] });
    expect(errors).to.deep.equal(["rows.1: c failed"]);
    expect((await mutate(body, { input, partialSuccess: true })).errors).to.deep.equal([
      "rows.1.v: c failed",
    ]);
  });

  for (const [wire, errors] of Object.entries({
    "a.name": [": a failed"],
    "[a.name, a.name]": [": a failed"],
    "a.name catch 0": [],
    "a?.name": [],
    'a catch throw "Not saved"': [": Not saved"],
    "a.name ? b : 0": [": a failed"],
    "a catch b catch 0": [],
  })) {
    it(`reports ${errors.length} errors for an unselected ${wire}`, async () => {
      const body = `${handles("write", wire.includes("b") ? "a b" : "a")}  a.fail = true\no.id = 1\no.v <- ${wire}`;
      const result = await mutate(body, onlyId);
      expect([result.data, result.errors]).to.deep.equal([{ id: 1 }, errors]);
    });
  }

  it("reports a failed write in a row that nothing shows, and one whose input failed", async () => {
    const body =
      "alias rows <- i.list[] as x { with write  write <- x  .v <- write.name }\no.id <- rows[0].v";
    const input = list("a", { name: "b", fail: true });
    expect((await mutate(body, { ...onlyId, input })).errors).to.deep.equal(["id: b failed"]);
    const { error } = await mutate("with write  write.name <- i.no.name\no.id = 1\no.v <- write", {
      requestedFields: ["id"],
    });
    expect(error.message).to.include("Cannot read properties of undefined");
  });

  it("plans the longest chain of writes", async () => {
    const links = range(990).map(
      (n) => `with t as t${n + 1}  t${n + 1} { .v <- t${n}.v  .w <- t${n}.w }`,
    );
    const t = recorded(async (input) => input);
    const body = `with t as t0\n${links.join("\n")}\no.id = 1\no.v <- t990.v`;
    expect((await mutate(body, { ...onlyId, tools: { t } })).data).to.deep.equal({ id: 1 });
    expect(t.inputs).to.have.length(991);
  });
});

onMutations("a write that nothing reads or forces", (mutate) => {
  for (const more of [
    "",
    "alias unread <- a.name",
    "alias both <- { x: a, y: r }  o.y <- both.y",
  ]) {
    it(`fails the mutation before any call, with "${more}"`, async () => {
      const { error, events } = await mutate(
        `${handles("write", "a")}\n${handles("read", "r")}\no.v <- r\n${more}`,
      );
      expect(error.message).to.include("force a");
      expect([error.bridgeLoc.startLine, events]).to.deep.equal([4, ""]);
    });
  }

  it("is no mistake as a handle for calls, or behind a define's unread output", async () => {
    const blocks = `define both { ${handles("write", "a b")}  with output as o  o.a <- a  o.b <- b }`;
    const { writes } = await mutate("with write\nwith both\no.v <- write(name <- both.a.name)", {
      blocks,
    });
    expect(writes).to.equal("+a -a +a -a");
  });
});

onMutations("the order of writes", (mutate) => {
  for (const use of ["force a", "force a catch null", "o.v <- a.name", "o.v <- a.name catch 0"]) {
    it(`holds "${use}" back for a check below it`, async () => {
      const body = `${handles("write", "a")}\n${use}\n${refusal()}\nforce allowed`;
      const { writes, error } = await mutate(body);
      expect([writes, error.message]).to.deep.equal(["", "No"]);
    });
  }

  it("holds in a query too", async () => {
    const body = `${handles("write", "a")}\nforce a\n${refusal()}\nforce allowed`;
    expect(
      (await mutate(body, { operation: "Query.q", metadata: { write: true } })).writes,
    ).to.equal("");
  });

  it("starts every read as early as it can", async () => {
    const body = `${handles("write", "a b")} ${handles("read", "check key after")}
      check.turns = 3  b.key <- key.name  after.of <- a.name  b.turns = 3
      force a  force b  force check
      o.v <- after.name`;
    const { events } = await mutate(body);
    expect(events).to.equal("?key ?check !key !check +a -a ?after +b !after -b");
  });

  it("runs what a forced handle needs with it", async () => {
    const body = `${handles("write", "a b c")}  a.of <- c.name  force a  force b  force c`;
    expect((await mutate(body)).writes).to.equal("+c -c +a -a +b -b");
  });

  it("leaves a write to its own turn if the handle that might have needed it does not", async () => {
    const body = `${handles("write", "a b")} ${handles("read", "r")}
      alias first <- r.no ? b : null
      force first  force a
      o.v <- b.name`;
    expect((await mutate(body)).events).to.equal("?r !r +a -a +b -b");
  });

  it("gives a detached write its turn, and waits for it nowhere", async () => {
    const body = `${handles("write", "a b c")}  b.turns = 5  force a  force b catch null  force c`;
    const { writes, atAnswer } = await mutate(body);
    expect([atAnswer, writes]).to.deep.equal(["+a -a +b +c -c", "+a -a +b +c -c -b"]);
  });

  const steps = `define steps { ${handles("write", "x y")}  force x  force y }`;
  for (const [body, writes] of [
    ["force a\nwith steps\nforce b", "a x y b"],
    ["with steps\nforce a\nforce steps\nforce b", "a x y b"],
    ["with steps\nforce a\no.v <- steps(v = 1)\nforce b", "a x y b"],
    ["force a\no.v <- ([1])[] as n { with steps }\nforce b", "a x y b"],
  ]) {
    it(`gives a define its turn where it is written: ${body.replaceAll("\n", "; ")}`, async () => {
      const result = await mutate(`${handles("write", "a b")}\n${body}`, { blocks: steps });
      expect(result.writes).to.equal(writes.replace(/\w/g, "+$& -$&"));
    });
  }

  const each = (inside) => `o.rows <- i.list[] as x {
    with write as first  first <- x
    with write as second  second.name <- "{x.name}2"
    ${inside}
  }`;

  it("lets no element wait for another's writes", async () => {
    const input = list({ name: "a", turns: 5 }, "b");
    for (const inside of ["force first  force second", "force first  .v <- second.name"]) {
      expect((await mutate(each(inside), { input })).writes).to.equal(
        "+a +b -b +b2 -b2 -a +a2 -a2",
      );
    }
  });

  it("puts a later forced write between a loop's forced writes and its others", async () => {
    const body = `${each("force first  .v <- second.name")}\n${handles("write", "z")}  force z`;
    expect((await mutate(body, { input: list("a") })).writes).to.equal("+a -a +z -z +a2 -a2");
  });

  it("makes the checks of a loop before any write", async () => {
    const body = `${handles("write", "z")}  force z\n${each(`force first  .v <- second  ${refusal()}  force allowed`)}`;
    const { writes, error } = await mutate(body, { input: list("a") });
    expect([writes, error.message]).to.deep.equal(["", "No"]);
  });

  it("makes no write if the checks of a loop could not run", async () => {
    const body = `${handles("write", "z")}  force z  ${handles("read", "bad")}  bad.fail = true
      o.rows <- bad.list[] as x { alias ok <- x.ok || throw "No"  force ok }`;
    const { writes, error } = await mutate(body, { partialSuccess: true });
    expect([writes, error.message]).to.deep.equal(["", "bad failed"]);
  });

  it("stops the writes that wait in a queue when a forced one fails", async () => {
    const body = "o <- i.list[] as x { with write  write <- x  force write }";
    const input = list({ name: "a", fail: true }, "b", "c");
    expect((await mutate(body, { input, metadata: { concurrency: 1 } })).writes).to.equal("+a");
  });

  it("waits for the writes in flight before it fails", async () => {
    const body = "o <- i.list[] as x { with write  write <- x  force write }";
    const input = list({ name: "a", fail: true }, { name: "b", turns: 4 });
    expect((await mutate(body, { input })).atAnswer).to.equal("+a +b -b");
  });
});

onMutations("a write in a loop with guards", (mutate) => {
  const consenting = (use) => `o <- i.list[] as x {
    with read  read <- x
    with write  write.name <- x.name
    alias ok <- read.agrees || continue
    ${use}
    .id <- x.name
  }`;
  const input = list(
    { name: "a", turns: 3 },
    { name: "b", agrees: true },
    { name: "c", fail: true },
  );

  for (const use of ["force write", "force write catch null", ".v <- write.name"]) {
    it(`is made by "${use}" only for an element that is kept and whose guard did not fail`, async () => {
      const { writes, errors } = await mutate(consenting(use), { input, partialSuccess: true });
      expect(writes).to.equal("+b -b");
      expect(errors.map((it) => it.split(": ")[1])).to.deep.equal(["c failed"]);
    });
  }

  it("is like a query's forced call, which a field cannot bring about either", async () => {
    const body = consenting("force write  .v <- write.name");
    const { writes } = await mutate(body, { input, operation: "Query.q", partialSuccess: true });
    expect(writes).to.equal("+b -b");
  });

  it("starts for a guard once the guards before it have passed", async () => {
    const { writes } = await mutate(consenting(".v <- write.name catch continue"), { input });
    expect(writes).to.equal("+b -b");
  });

  it("waits for the element's checks, even for a guard", async () => {
    const body = consenting(`.v <- write.name catch continue  ${refusal()}  force allowed`);
    const { writes, error } = await mutate(body, { input: list({ name: "b", agrees: true }) });
    expect([writes, error.message]).to.deep.equal(["", "No"]);
  });

  it("brings no forced write about for rows that an outer guard reads and then drops", async () => {
    const body = `o <- i.list[] as y {
      alias rows <- i.list[] as x { ${handles("write", "a b")}  force a  .v <- b.no }
      .v <- rows[0].v ?? continue
    }`;
    expect((await mutate(body, { input: list("x") })).writes).to.equal("+b -b");
  });

  for (const guard of [".ok <- read.agrees || continue", "alias ok <- read.agrees || continue"]) {
    for (const [name, writes] of [
      ["y.name", "+b -b"],
      ['"any"', "+any -any"],
    ]) {
      it(`is not made for a row whose "${guard}" failed in an earlier loop, with ${name}`, async () => {
        const body = `with write
          o.asked <- i.list[] as x { with read  read <- x  ${guard}  .name <- x.name }
          o.sent <- o.asked[] as y { .v <- write(name <- ${name}) }`;
        const result = await mutate(body, { input, partialSuccess: true });
        expect(result.writes).to.equal(writes);
        expect(result.errors).to.include("sent.1.v: c failed");
      });
    }
  }

  it("leaves the data if a guard has failed in a loop that is not selected", async () => {
    const body = `${consenting("force write").replace("o <-", "o.rows <-")}\no.id = 1`;
    const { data, errors } = await mutate(body, {
      input,
      partialSuccess: true,
      requestedFields: ["id"],
    });
    expect([data, errors]).to.deep.equal([{ id: 1 }, [": c failed"]]);
  });

  it("is not made after a break", async () => {
    const body = consenting(".v <- write.name").replace("continue", "break");
    expect((await mutate(body, { input })).writes).to.equal("");
  });
});
