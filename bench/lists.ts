// Lists of 100,000 elements. Their rows outlive V8's young generation, which slows any code down.
import { compare, contendersFor } from "./compare.js";
import type { Contender } from "./measure.js";
import { listOf, tools } from "./tools.js";
import { fileWith, type Workload } from "./workloads.js";

interface Item {
  id: number;
  stock: number | null;
}

const items = listOf(100_000, (id): Item => ({ id, stock: id % 7 === 0 ? null : id % 13 }));
const { sellers, nexts } = tools;

function overItems(name: string, body: string, plain: () => Promise<unknown>): Workload {
  return {
    name,
    input: { items },
    source: fileWith(`\n  o <- i.items[] as item { ${body} }`),
    plain,
  };
}

const ASK = "s.id <- item.id  .id <- item.id  .seller <- s.name";
const isStocked = ({ stock }: Item): boolean => stock !== null;

function inTurn(next: string, seller: string): string {
  const wires = "n.count <- item.id  s.id <- n.count  .seller <- s.name";
  return `with ${next} as n  with ${seller} as s  ${wires}`;
}

/** The workloads in which each element makes calls of its own. */
function withCalls(
  next: "next" | "lateNext",
  seller: "seller" | "lateSeller",
  suffix: string,
): Workload[] {
  const [countOf, sellerOf] = [tools[next], tools[seller]];
  const rowOf = async ({ id }: Item): Promise<object> => ({
    id,
    seller: (await sellerOf({ id })).name,
  });
  const rowInTurn = async ({ id }: Item): Promise<object> => {
    const { count } = await countOf({ count: id });
    return { seller: (await sellerOf({ id: count })).name };
  };
  const rowIfNeeded = async ({ id, stock }: Item): Promise<object> => ({
    seller: stock === 0 ? null : (await sellerOf({ id })).name,
  });
  const rowOrFallback = async ({ id }: Item): Promise<object> => {
    try {
      return { seller: (await sellerOf({ id })).name };
    } catch {
      return { seller: "unknown" };
    }
  };
  const rowAfterCall = async ({ id }: Item): Promise<object> => {
    await sellerOf({ id });
    return { id };
  };
  const handle = `with ${seller} as s`;
  return [
    overItems(`a call each${suffix}`, `${handle}  ${ASK}`, () => Promise.all(items.map(rowOf))),
    overItems(
      `a guard, then a call${suffix}`,
      `${handle}  alias stock <- item.stock ?? continue  ${ASK}`,
      () => Promise.all(items.filter(isStocked).map(rowOf)),
    ),
    overItems(`two calls in turn${suffix}`, inTurn(next, seller), () =>
      Promise.all(items.map(rowInTurn)),
    ),
    overItems(
      `a call on a condition${suffix}`,
      `${handle}  s.id <- item.id  .seller <- item.stock == 0 ? null : s.name`,
      () => Promise.all(items.map(rowIfNeeded)),
    ),
    overItems(
      `a call with a fallback${suffix}`,
      `${handle}  s.id <- item.id  .seller <- s.name catch "unknown"`,
      () => Promise.all(items.map(rowOrFallback)),
    ),
    overItems(`a forced call${suffix}`, `${handle}  s.id <- item.id  force s  .id <- item.id`, () =>
      Promise.all(items.map(rowAfterCall)),
    ),
  ];
}

const LISTS = [
  overItems("no call", ".id <- item.id  .left <- item.stock", async () =>
    items.map(({ id, stock }) => ({ id, left: stock })),
  ),
  overItems("one batch", `with sellers as s  ${ASK}`, async () => {
    const found = await sellers(items.map(({ id }) => ({ id })));
    return items.map(({ id }, index) => ({ id, seller: found[index]!.name }));
  }),
  overItems("two batches in turn", inTurn("nexts", "sellers"), async () => {
    const counts = await nexts(items.map(({ id }) => ({ count: id })));
    const found = await sellers(counts.map(({ count }) => ({ id: count })));
    return found.map(({ name }) => ({ seller: name }));
  }),
  ...withCalls("next", "seller", ""),
  ...withCalls("lateNext", "lateSeller", ", answered later"),
];

const rows = new Map<string, Contender[]>();
for (const workload of LISTS) rows.set(workload.name, await contendersFor(workload));
await compare(rows, { rounds: 9, turnMs: 400, warmUpMs: 600, runsPerReading: 1 });
