// Programs that grow along one limit. Each takes a size, and gives its text and the `o.v` it answers.
import { bridgeText } from "../support/engine.js";

export const input = { n: 1, list: [1] };
export const tools = {
  next: async (given) => given.in + 1,
  same: async (given) => given.in,
  fail: async () => Promise.reject(new Error("down")),
};

const lines = (count, line) => Array.from({ length: count }, (_, n) => line(n));
const around = (count, open, inner, close = "") => open.repeat(count) + inner + close.repeat(count);
const wrapped = (count, wrap) => lines(count, () => 0).reduce(wrap, 1);
const program = (body, answer, blocks = []) => ({
  text: bridgeText([body].flat().join("\n"), blocks.join("\n")),
  answer: () => (typeof answer === "function" ? answer() : answer),
});
const wire = (source, answer) => program(`with same\no.v <- ${source}`, answer);
const define = (name, body) => `define ${name} { with input as i with output as o ${body} }`;
const inLists = (levels) => () => wrapped(levels, (inner) => [inner]);
const inObjects = (levels) => () => wrapped(levels, (a) => ({ a }));
const inRows = (levels) => () => wrapped(levels, (a) => [{ a }]);

/** Every precedence level lies between one level of nesting and the next. */
const EVERY_OPERATOR = "i.n.x.y catch null ?? false or true and 1 == 0 + 1 * ";

export const nestings = {
  parentheses: (n) => wire(around(n, "(", "i.n", ")"), 1),
  not: (n) => wire(around(n, "not ", "i.n"), n % 2 === 0),
  minus: (n) => wire(around(n, "- ", "i.n"), n % 2 === 0 ? 1 : -1),
  "else branches": (n) => wire(around(n, "i.no ? 0 : ", "1"), 1),
  "then branches": (n) => wire(around(n, "i.n ? ", "1", " : 0"), 1),
  pipes: (n) => wire(around(n, "same:", "i.n"), 1),
  lists: (n) => wire(around(n, "[", "1", "]"), inLists(n)),
  objects: (n) => wire(around(n, '{"a":', "1", "}"), inObjects(n)),
  "lists around a placeholder": (n) =>
    wire(around(n - 1, "[", '"{i.n}"', "]"), () => JSON.parse(around(n - 1, "[", '"1"', "]"))),
  "steps of a source": (n) => wire(`i${"?.a".repeat(n)} ?? 1`, 1),
  "steps of a target": (n) => program(`o.v${".a".repeat(n - 1)} <- i.n`, inObjects(n - 1)),
  scopes: (n) => program(`o.v { ${around(n - 2, ".a {", ".a <- i.n", "}")} }`, inObjects(n - 1)),
  loops: (n) => wire(around(n, "i.list[] as x { .a <- ", "x", "}"), inRows(n)),
  "loops with calls and guards": (n) =>
    wire(around(n - 1, "i.list[] as x { .a <- ", "same:x", " ?? continue }"), inRows(n - 1)),
  "every operator": (n) => wire(around(n, `(${EVERY_OPERATOR}`, "i.n", ")"), true),
  "every operator around a call": (n) =>
    wire(around(n - 1, `(${EVERY_OPERATOR}`, "same:i.n", ")"), true),
  "every operator and loops": (n) =>
    wire(
      around(
        n,
        "i.n.x.y catch null ?? false or true and 1 != 0 + 1 * i.list[] as x { .a <- ",
        "x",
        "}",
      ),
      true,
    ),
  defines: (n) =>
    program("with d0\no.v <- d0:i.n", 1, [
      ...lines(n - 1, (k) => define(`d${k}`, `with d${k + 1} as d o <- d:i.in`)),
      define(`d${n - 1}`, "o <- i.in"),
    ]),
  inheritance: (n) =>
    program("with t0\no.v <- t0", 1, [
      ...lines(n - 1, (k) => `tool t${k} from t${k + 1} { .p${k} = 0 }`),
      `tool t${n - 1} from same { .in = 1 }`,
    ]),
};

/** `link(name, before)` reads the link before it, and takes `handles` of the chain to do so. */
function inBridge(link, { blocks = [], handles = 1, first = "i.n", answer = undefined } = {}) {
  return (length, arrange) => {
    const count = Math.floor(length / handles);
    const links = lines(count, (k) => link(`h${k}`, k === 0 ? first : `h${k - 1}`));
    return program(arrange([...links, `o.v <- h${count - 1}`]), answer ?? count + 1, blocks);
  };
}

function inToolBlocks(link, first) {
  return (length, arrange) => {
    const rest = lines(length - 1, (k) => `tool t${k + 1} from ${link(`with t${k} as t`)}`);
    const blocks = arrange([`tool t0 from ${first}`, ...rest]);
    return program(`with t${length - 1} as t\no.v <- t`, length, blocks);
  };
}

export const chains = {
  tools: inBridge((name, before) => `with next as ${name} ${name}.in <- ${before}`),
  aliases: inBridge((name, before) => `alias ${name} <- ${before} + 1`),
  defines: inBridge((name, before) => `with increment as ${name} ${name}.in <- ${before}`, {
    blocks: [define("increment", "o <- i.in + 1")],
  }),
  pipes: inBridge((name, before) => `with next as t${name} alias ${name} <- t${name}:${before}`, {
    handles: 2,
  }),
  "tools behind fallbacks": inBridge(
    (name, before) => `with next as ${name} ${name}.in <- i.no ?? (i.n ? ${before} : 0) catch 0`,
  ),
  "aliases of loops": inBridge(
    (name, before) =>
      `alias ${name} <- l${name}[0].a alias l${name} <- i.list[] as x { .a <- ${before} + x }`,
    { handles: 3 },
  ),
  "tools with loops between them": inBridge(
    (name, before) => `with same as ${name} ${name}.in <- (${before}[] as x {})[] as y {}`,
    { first: "i.list", answer: [{}] },
  ),
  "tool blocks": inToolBlocks((use) => `next { ${use} .in <- t }`, "next { .in = 0 }"),
  "on error": inToolBlocks((use) => `fail { ${use} on error <- t + 1 }`, "fail { on error = 1 }"),
};

export const orders = { forwards: (items) => items, backwards: (items) => items.toReversed() };

export const sizes = {
  /** Each level has twice the nodes of the one below. */
  doubling: (levels) =>
    program(`with d${levels} as d\no.v <- d:i.n`, 2 ** levels, [
      define("d0", "o <- i.in"),
      ...lines(levels, (k) => define(`d${k + 1}`, `with d${k} as d o <- d:i.in + d:i.in`)),
    ]),
  wires: (n) => program([...lines(n, (k) => `o.f${k}<-i.n`), "o.v <- i.n"], 1),
  bytes: (n) => {
    const { text } = program('o.v <- "é"', 0);
    const filler = "x".repeat(n - Buffer.byteLength(text));
    return program(`o.v <- "é${filler}"`, `é${filler}`);
  },
};

/** Texts that would take minutes if the work grew with the square of their length. */
export const repetitions = {
  "a list of millions": () =>
    program(`alias all <- [${"1,".repeat(2_500_000)}1] o.v <- all.length`, 2_500_001),
  "a sum of millions": () => program(`o.v <- ${"1+".repeat(2_500_000)}1`, 0),
  "a million placeholders": () => program(`o.v <- "${"{i}".repeat(1_500_000)}"`, 0),
  "escaped quotes": () => program(`o.v <- "${'\n\\"'.repeat(300_000)}`, 0),
  "undeclared names": () =>
    program(
      [...lines(20_000, (k) => `with handle${k}`), ...lines(900, (k) => `o.f${k} <- other${k}`)],
      0,
    ),
  "long names": () => program(`with ${"a".repeat(1e6)} o.v <- ${"ab".repeat(5e5)}`, 0),
  "wires under a long name": () =>
    program([`o.${"a".repeat(1e6)} {`, ...lines(20_000, (k) => `.f${k} = 1`), "}"], 0),
};
