import { assert, expect } from "chai";
import { manualTool, recorded, turns, watch } from "../support/control.js";
import { onBothExecutors, rejection, withMetadata } from "../support/engine.js";

const input = { list: [1, 2, 3] };
const valuesOf = ({ calls }) => calls.map((call) => call.input.v);

onBothExecutors("a loop that keeps every element", (run) => {
  const TWO_FORCES = `o <- i.list[] as x {
    with first as a  a.v <- x  with second as b  b.v <- x
    force a
    force b
    .v <- x
  }`;

  for (const [failing, message, line] of [
    [["second 1", "first 2"], "second 1", 7],
    [["second 3", "first 3"], "first 3", 6],
    [["first 3", "second 2"], "second 2", 7],
  ] as const) {
    it(`reports the forced call that started first, at its own force: ${failing}`, async () => {
      const failingAs = (name) => async (given) => {
        const call = `${name} ${given.v}`;
        await turns(1 + Math.max(0, failing.indexOf(call)));
        if (failing.includes(call)) throw new Error(call);
      };
      const tools = { first: failingAs("first"), second: failingAs("second") };
      const error = await rejection(run(TWO_FORCES, { input, tools }));
      expect(error.message).to.equal(message);
      expect(error.bridgeLoc.startLine).to.equal(line);
    });
  }

  it("starts nothing after a forced call that fails at once", async () => {
    const first = recorded(({ v }) => {
      if (v === 2) throw new Error("refused");
    });
    const second = recorded(async () => ({}));
    const error = await rejection(run(TWO_FORCES, { input, tools: { first, second } }));
    expect(error.message).to.equal("refused");
    expect([first.inputs, second.inputs]).to.deep.equal([[{ v: 1 }, { v: 2 }], [{ v: 1 }]]);
  });

  const check = withMetadata(({ v }) => assert.notEqual(v, 3, "refused"), { sync: true });
  const CHECK = "with check  check.v <- x  force check";

  for (const [metadata, started] of [
    [{ batch: true }, 0],
    [{ concurrency: 1 }, 1],
  ] as const) {
    const sending = "with send  send.v <- x  .sent <- send";
    const beside = `o.a <- i.list[] as x { ${sending} }`;
    for (const body of [
      `o <- i.list[] as x { ${CHECK}  ${sending}  force send }`,
      `o <- i.list[] as x { ${CHECK}  ${sending}  force send catch null }`,
      `o <- i.list[] as x { ${CHECK}  with send memoize  send.v <- x  .sent <- send }`,
      `o <- i.list[] as x { ${CHECK}  ${sending}  .v <- x ?? continue }`,
      `${beside}  o.b <- i.list[] as x { ${CHECK}  .v <- x }`,
    ]) {
      it(`then forgets the queued calls of ${JSON.stringify(metadata)}: ${body}`, async () => {
        const send = recorded(async (given) => given, metadata);
        const error = await rejection(run(body, { input, tools: { check, send } }));
        await turns(2);
        expect(error.message).to.include("refused");
        expect(send.inputs.length).to.be.at.most(started);
      });
    }
  }

  it("but sends a batch that was forced outside the loop", async () => {
    const audit = recorded(async (given) => given, { batch: true });
    const body = `with audit  audit.v = 1  force audit catch null
      o <- i.list[] as x { ${CHECK}  .v <- x }`;
    await rejection(run(body, { input, tools: { check, audit } }));
    await turns(2);
    expect(audit.inputs).to.deep.equal([[{ v: 1 }]]);
  });

  it("gives its rows to a reader before its forced calls answer", async () => {
    const tools = { send: manualTool(), count: manualTool() };
    const body = `alias rows <- i.list[] as x { with send  send.v <- x  force send  .v <- x }
      with count  count.v <- rows.length  o <- count.v`;
    const running = watch(run(body, { input, tools }));
    await turns(1);
    expect([valuesOf(tools.send), valuesOf(tools.count)]).to.deep.equal([input.list, [3]]);
    tools.count.calls[0].resolve({ v: 3 });
    await turns(1);
    expect(running.settled).to.equal(false);
    for (const call of tools.send.calls) call.resolve({});
    expect((await running.promise).data).to.equal(3);
  });

  it("still waits for the guard of the element around it", async () => {
    const tools = { allow: manualTool(), send: recorded(async () => ({})) };
    const body = `o <- i.list[] as x {
      with allow  allow.v <- x  alias ok <- allow.ok || continue
      .sent <- i.list[] as y { with send  send.v <- "{x}{y}"  force send  .v <- y }
    }`;
    const running = run(body, { input, tools });
    await turns(1);
    expect(tools.send.inputs).to.deep.equal([]);
    for (const call of tools.allow.calls) call.resolve({ ok: call.input.v === 2 });
    await running;
    expect(tools.send.inputs).to.deep.equal([{ v: "21" }, { v: "22" }, { v: "23" }]);
  });
});
