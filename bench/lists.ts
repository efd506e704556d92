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
const { seller, sellers, next } = tools;

function overItems(name: string, body: string, plain: () => Promise<unknown>): Workload {
  return {
    name,
    input: { items },
    source: fileWith(`\n  o <- i.items[] as item { ${body} }`),
    plain,
  };
}

const ASK = "s.id <- item.id  .id <- item.id  .seller <- s.name";
const rowOf = async ({ id }: Item): Promise<object> => ({
  id,
  seller: (await seller({ id })).name,
});
const isStocked = ({ stock }: Item): boolean => stock !== null;

const LISTS = [
  overItems("no call", ".id <- item.id  .left <- item.stock", async () =>
    items.map(({ id, stock }) => ({ id, left: stock })),
  ),
  overItems("a call each", `with seller as s  ${ASK}`, () => Promise.all(items.map(rowOf))),
  overItems(
    "a guard, then a call",
    `with seller as s  alias stock <- item.stock ?? continue  ${ASK}`,
    () => Promise.all(items.filter(isStocked).map(rowOf)),
  ),
  overItems("one batch", `with sellers as s  ${ASK}`, async () => {
    const found = await sellers(items.map(({ id }) => ({ id })));
    return items.map(({ id }, index) => ({ id, seller: found[index]!.name }));
  }),
  overItems(
    "two calls in turn",
    "with next as n  with seller as s  n.count <- item.id  s.id <- n.count  .seller <- s.name",
    () => {
      const rows = items.map(async ({ id }) => {
        const { count } = await next({ count: id });
        return { seller: (await seller({ id: count })).name };
      });
      return Promise.all(rows);
    },
  ),
];

const rows = new Map<string, Contender[]>();
for (const workload of LISTS) rows.set(workload.name, await contendersFor(workload));
await compare(rows, { rounds: 9, turnMs: 400, warmUpMs: 600, runsPerReading: 1 });
