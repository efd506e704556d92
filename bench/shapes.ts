// Workloads that come in any size.
import { listOf, tools } from "./tools.js";
import { fileWith, type Workload } from "./workloads.js";

/** Calls that do not depend on each other, each for one field whose name starts with `prefix`. */
export function wide(size: number, prefix = "f"): Workload {
  const wires = listOf(
    size,
    (n) => `\n  with seller as s${n}\n  s${n}.id = ${n}\n  o.${prefix}${n} <- s${n}.name`,
  );
  return {
    name: "wide",
    source: fileWith(wires.join("")),
    async plain() {
      const sellers = await Promise.all(listOf(size, (id) => tools.seller({ id })));
      return Object.fromEntries(sellers.map(({ name }, n) => [prefix + n, name]));
    },
  };
}

/** Calls that each need the result of the one before. */
export function chain(size: number): Workload<{ count: number }> {
  const wires = listOf(
    size,
    (n) => `\n  with next as n${n}\n  n${n}.count <- ${n === 0 ? "i" : `n${n - 1}`}.count`,
  );
  return {
    name: "chain",
    input: { count: 0 },
    source: fileWith(`${wires.join("")}\n  o.count <- n${size - 1}.count`),
    async plain({ count }) {
      for (let n = 0; n < size; n++) ({ count } = await tools.next({ count }));
      return { count };
    },
  };
}

/** A list with a call for each element. `seller` is the tool that the hand-written code calls. */
export function list(size: number, seller = tools.seller): Workload<{ items: { id: number }[] }> {
  return {
    name: "list",
    input: { items: listOf(size, (id) => ({ id })) },
    source: fileWith(`
      o <- i.items[] as item {
        with seller as s
        s.id <- item.id
        .id <- item.id
        .seller <- s.name
      }`),
    plain: ({ items }) =>
      Promise.all(items.map(async ({ id }) => ({ id, seller: (await seller({ id })).name }))),
  };
}
