import { expect } from "chai";
import { GraphQLError } from "graphql";
import { manualTool, turns } from "../support/control.js";
import { echo, errorsOf, failing, listingLogger } from "../support/graphql.js";
import { onEveryEngine, wired } from "../support/graphql.js";

const TYPES = `scalar JSON
  type Box { a: Int b: Int must: Int! json: JSON jsons: [JSON] box: Box mustBox: Box!
    boxes: [Box] mustBoxes: [Box!] ints: [Int] mustInts: [Int!] }`;
const ROWS = 'alias rows <- [{"n": 1}, {}]';
const ROW = 'x.n ?? throw "none"';

onEveryEngine("failures", (serve) => {
  const box = (body, options = {}) =>
    serve({
      sdl: `type Query { q: Box other: Int } ${TYPES}`,
      text:
        wired("Query.q", `with bad\n o.a = 1\n ${ROWS}\n ${body}`) +
        wired("Query.other", "with other\n other.n = 7\n o <- other.n"),
      tools: { bad: failing(), other: echo() },
      ...options,
    });

  const cases = {
    "nulls a failed field alone": ["o.b <- bad.n", "a b", { a: 1, b: null }, ["q.b: boom"]],
    "ignores a failure that is not selected": ["o.b <- bad.n", "a", { a: 1 }, []],
    "reports each alias": [
      "o.b <- bad.n",
      "x: b y: b",
      { x: null, y: null },
      ["q.x: boom", "q.y: boom"],
    ],
    "bubbles a non-null field": ["o.must <- bad.n", "a must", null, ["q.must: boom"]],
    "bubbles to the nearest nullable object": [
      "o.box.mustBox.must <- bad.n",
      "a box { mustBox { must } }",
      { a: 1, box: null },
      ["q.box.mustBox.must: boom"],
    ],
    "nulls a failed object": ["o.box <- bad", "box { a }", { box: null }, ["q.box: boom"]],
    "nulls a failed list": ["o.ints <- bad", "ints", { ints: null }, ["q.ints: boom"]],
    "names the element": [
      `o.boxes <- rows[] as x { .b <- ${ROW} }`,
      "boxes { b }",
      { boxes: [{ b: 1 }, { b: null }] },
      ["q.boxes.1.b: none"],
    ],
    "bubbles to a nullable element": [
      `o.boxes <- rows[] as x { .must <- ${ROW} }`,
      "boxes { must }",
      { boxes: [{ must: 1 }, null] },
      ["q.boxes.1.must: none"],
    ],
    "bubbles past a non-null element": [
      `o.mustBoxes <- rows[] as x { .must <- ${ROW} }`,
      "a mustBoxes { must }",
      { a: 1, mustBoxes: null },
      ["q.mustBoxes.1.must: none"],
    ],
    "gives a JSON scalar whole": ["o.json.x.y = 1", "json", { json: { x: { y: 1 } } }, []],
    "fails a JSON scalar for a failure inside it": [
      "o.json.x = 1\n o.json.y.z <- bad.n",
      "a json",
      { a: 1, json: null },
      ["q.json: boom"],
    ],
    "fails a JSON scalar that is a list": [
      `o.json <- rows[] as x { .b <- ${ROW} }`,
      "json",
      { json: null },
      ["q.json: none"],
    ],
    "fails one of a list of JSON scalars": [
      `o.jsons <- rows[] as x { .b <- ${ROW} }`,
      "jsons",
      { jsons: [{ b: 1 }, null] },
      ["q.jsons.1: none"],
    ],
    "fails the bridged field for a failed force": ["force bad", "a", null, ["q: boom"]],
  };
  for (const [title, [body, fields, q, errors]] of Object.entries(cases)) {
    it(title, async () => {
      const result = await box(body)(`{ q { ${fields} } other }`);
      expect([result.data, errorsOf(result)]).to.deep.equal([{ q, other: 7 }, errors]);
    });
  }

  it("nulls all data for a non-null root field", async () => {
    const text = wired("Query.q", "with bad\n o.must <- bad.n");
    const ask = serve({ sdl: `type Query { q: Box! } ${TYPES}`, text, tools: { bad: failing() } });
    const result = await ask("{ q { must } }");
    expect([result.data, errorsOf(result)]).to.deep.equal([null, ["q.must: boom"]]);
  });

  it("fails the whole bridged field without partialSuccess", async () => {
    const result = await box("o.b <- bad.n", { partialSuccess: false })("{ q { a b } other }");
    expect([result.data, errorsOf(result)]).to.deep.equal([{ q: null, other: 7 }, ["q: boom"]]);
  });

  for (const [word, code, level] of [
    ["throw", "BRIDGE_THROW", "warn"],
    ["panic", "BRIDGE_PANIC", "error"],
  ]) {
    it(`shows the text of a ${word}, and logs its place`, async () => {
      const logger = listingLogger();
      const ask = box(`o.b <- i.s3cret ?? ${word} "No b"`, { logger });
      const { errors } = await ask.raw("{ q { b } }");
      expect(errors).to.have.length(1);
      expect(errors[0].originalError).to.be.instanceOf(GraphQLError);
      expect([errors[0].message, { ...errors[0].extensions }]).to.deep.equal(["No b", { code }]);
      expect(JSON.stringify(errors)).not.to.match(/s3cret|test\.bridge/);
      expect(logger.lines.map((line) => [line.level, line.place])).to.deep.equal([
        [level, "test.bridge:7:21"],
      ]);
    });
  }

  it("hands a tool's error to the server as it was thrown", async () => {
    const thrown = new RangeError("mine");
    const ask = box("o.b <- bad.n", { tools: { bad: () => Promise.reject(thrown) } });
    expect((await ask.raw("{ q { b } }")).errors[0].originalError).to.equal(thrown);
  });

  it("stops every bridge of the request at a panic, and no later request", async () => {
    const other = manualTool();
    const ask = box('o.b <- bad.n catch panic "Stop"', { tools: { bad: failing(), other } });
    const result = await ask("{ other q { a b } }");
    expect(result.data).to.deep.equal({ other: null, q: null });
    expect(errorsOf(result)).to.deep.equal(["other: Stop", "q: Stop"]);
    expect(other.calls[0].context.signal.aborted).to.equal(true);
    expect(await ask("{ q { a } }")).to.deep.equal({ data: { q: { a: 1 } } });
  });

  const signals = {
    "context.request.signal": [undefined, (signal) => ({ request: { signal } })],
    signalMapper: [(context) => context.stop, (stop) => ({ stop })],
  };
  for (const [title, [signalMapper, contextOf]] of Object.entries(signals)) {
    it(`stops every bridge of the request through ${title}`, async () => {
      const slow = manualTool();
      const controller = new AbortController();
      const ask = box("o.b <- bad.n", { tools: { bad: slow, other: slow }, signalMapper });
      const answer = ask("{ q { b } other }", {}, contextOf(controller.signal));
      await turns();
      controller.abort();
      expect((await answer).data).to.deep.equal({ q: null, other: null });
      expect(slow.calls.map((call) => call.context.signal.aborted)).to.deep.equal([true, true]);
    });
  }
});
