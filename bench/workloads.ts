import DataLoader from "dataloader";
import { tools, type Seller } from "./tools.js";

/** A bridge, and the same job in plain JavaScript, which is the least that it could cost. */
export interface Workload<Input = unknown> {
  name: string;
  /** A file with the bridge `OPERATION`. */
  source: string;
  input?: Input;
  plain(input: Input): Promise<unknown>;
  /** `plain` resolves the root field, and `resolvers` do by hand what any other bridges do. */
  graphql?: { sdl: string; query: string; resolvers?: Record<string, object> };
}

export const OPERATION = "Query.q";

export function fileWith(body: string): string {
  return `version 1.5\nbridge ${OPERATION} {\n  with input as i\n  with output as o${body}\n}\n`;
}

function sellerLoop(handle: string): string {
  return fileWith(`
    with shortCatalog as c
    o <- c.items[] as p {
      with ${handle}
      s.id <- p.sellerId
      .id <- p.sku
      .seller <- s.name
    }`);
}

const order = { age: 31, verified: true, role: "USER", price: 20, qty: 3, first: "Ada" };

const rules: Workload<typeof order> = {
  name: "rules",
  input: order,
  source: fileWith(`
    o.allowed <- i.age > 18 and i.verified or i.role == "ADMIN"
    o.total <- i.price * i.qty
    o.tier <- i.qty > 2 ? "bulk" : "single"
    o.label <- "Hello, {i.first}!"`),
  plain: async (input) => ({
    allowed: (input.age > 18 && input.verified) || input.role === "ADMIN",
    total: input.price * input.qty,
    tier: input.qty > 2 ? "bulk" : "single",
    label: `Hello, ${input.first}!`,
  }),
};

const oneCall: Workload<{ name: string }> = {
  name: "one-call",
  input: { name: "Ada" },
  source: fileWith(`
    with greet as g
    g.name <- i.name
    o.text <- g.text`),
  async plain({ name }) {
    const { text } = await tools.greet({ name });
    return { text };
  },
};

const diamond: Workload<{ city: string }> = {
  name: "diamond",
  input: { city: "Bern" },
  source: fileWith(`
    with locate as l
    with weather as w
    with census as c
    with advise as a
    l.q <- i.city
    w.lat <- l.lat
    c.lon <- l.lon
    a.temp <- w.temp
    a.people <- c.people
    o.go <- a.go
    o.temp <- w.temp`),
  async plain({ city }) {
    const { lat, lon } = await tools.locate({ q: city });
    const [{ temp }, { people }] = await Promise.all([
      tools.weather({ lat }),
      tools.census({ lon }),
    ]);
    const { go } = await tools.advise({ temp, people });
    return { go, temp };
  },
};

const map: Workload = {
  name: "map-1000",
  source: fileWith(`
    with catalog as c
    o <- c.items[] as p {
      .id <- p.sku
      .name <- p.title
      .price <- p.price
      .width <- p.size.w
    }`),
  async plain() {
    const { items } = await tools.catalog({});
    return items.map(({ sku, title, price, size }) => ({
      id: sku,
      name: title,
      price,
      width: size.w,
    }));
  },
  graphql: {
    sdl: "type Query { q: [P] } type P { id: ID name: String price: Float width: Int }",
    query: "{ q { id name price width } }",
  },
};

const filter: Workload = {
  name: "filter-1000",
  source: fileWith(`
    with catalog as c
    o <- c.items[] as p {
      .stock <- p.stock ?? continue
      .cents <- p.price * 100
      .url <- "/p/{p.sku}"
    }`),
  async plain() {
    const { items } = await tools.catalog({});
    const kept = [];
    for (const { stock, price, sku } of items) {
      if (stock !== null) kept.push({ stock, cents: price * 100, url: `/p/${sku}` });
    }
    return kept;
  },
};

const round: Workload = {
  name: "round-1000",
  source: fileWith(`
    with catalog as c
    o <- c.items[] as p {
      .id <- p.sku
      .net <- std.num.round(p.price / 1.081, digits = 2)
    }`),
  async plain() {
    const { items } = await tools.catalog({});
    return items.map(({ sku, price }) => ({
      id: sku,
      net: Math.round((price / 1.081) * 100) / 100,
    }));
  },
};

const nested: Workload = {
  name: "nested-20x10",
  source: fileWith(`
    with timetable as t
    o <- t.trips[] as trip {
      .id <- trip.ref
      .legs <- trip.stops[] as s {
        .line <- s.line
        .origin <- s.from.name
        .target <- s.to.name
      }
    }`),
  async plain() {
    const { trips } = await tools.timetable({});
    return trips.map(({ ref, stops }) => ({
      id: ref,
      legs: stops.map(({ line, from, to }) => ({ line, origin: from.name, target: to.name })),
    }));
  },
  graphql: {
    sdl: "type Query { q: [T] } type T { id: ID legs: [L] } type L { line: String origin: String target: String }",
    query: "{ q { id legs { line origin target } } }",
  },
};

const fanOut: Workload = {
  name: "fanout-100",
  source: sellerLoop("seller as s"),
  async plain() {
    const { items } = await tools.shortCatalog({});
    return Promise.all(
      items.map(async ({ sku, sellerId }) => {
        const { name } = await tools.seller({ id: sellerId });
        return { id: sku, seller: name };
      }),
    );
  },
};

const memoize: Workload = {
  name: "memoize-100",
  source: sellerLoop("seller as s memoize"),
  async plain() {
    const { items } = await tools.shortCatalog({});
    const asked = new Map<number, Promise<Seller>>();
    return Promise.all(
      items.map(async ({ sku, sellerId }) => {
        let seller = asked.get(sellerId);
        if (!seller) asked.set(sellerId, (seller = tools.seller({ id: sellerId })));
        return { id: sku, seller: (await seller).name };
      }),
    );
  },
};

const batch: Workload = {
  name: "batch-100",
  source: sellerLoop("sellers as s"),
  async plain() {
    const { items } = await tools.shortCatalog({});
    const sellers = await tools.sellers(items.map(({ sellerId }) => ({ id: sellerId })));
    return items.map(({ sku }, index) => ({ id: sku, seller: sellers[index]!.name }));
  },
  graphql: {
    sdl: "type Query { q: [P] } type P { id: ID seller: String }",
    query: "{ q { id seller } }",
  },
};

interface LoaderContext {
  sellers?: DataLoader<number, Seller>;
}

function loadSeller(
  product: { sellerId: number },
  _args: unknown,
  context: LoaderContext,
): Promise<Seller> {
  context.sellers ??= new DataLoader((ids) => tools.sellers(ids.map((id) => ({ id }))));
  return context.sellers.load(product.sellerId);
}

/** A bridge on each element of a list. It runs only under GraphQL, so `workloads` leaves it out. */
export const parents: Workload = {
  name: "parents-100",
  source: `${fileWith(`
    with shortCatalog as c
    o <- c.items[] as p {
      .id <- p.sku
      .sellerId <- p.sellerId
    }`)}
    bridge P.seller {
      with parent as p
      with sellers as s
      with output as o
      s.id <- p.sellerId
      o.name <- s.name
    }`,
  async plain() {
    const { items } = await tools.shortCatalog({});
    return items.map(({ sku, sellerId }) => ({ id: sku, sellerId }));
  },
  graphql: {
    sdl: "type Query { q: [P] } type P { id: ID seller: S } type S { name: String }",
    query: "{ q { id seller { name } } }",
    resolvers: { P: { seller: loadSeller } },
  },
};

export const workloads: readonly Workload[] = [
  rules,
  oneCall,
  diamond,
  map,
  filter,
  round,
  nested,
  fanOut,
  memoize,
  batch,
];

export function workloadNamed(name: string): Workload {
  const found = workloads.find((workload) => workload.name === name);
  if (found) return found;
  const names = workloads.map((workload) => workload.name).join(", ");
  throw new Error(`There is no workload "${name}". These exist: ${names}`);
}
