// The servers around bench/gateway.ts, which starts each as a process of its own.
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { createSchema, createYoga } from "graphql-yoga";

interface Row {
  item_id: number;
  display_name: string;
  unit_price: number;
  in_stock: boolean;
}

const ROWS = 1_000;

function upstream(): RequestListener {
  const rows = Array.from({ length: ROWS }, (_, index): Row => ({
    item_id: index + 1,
    display_name: `Item number ${index + 1}`,
    unit_price: (199 + index * 7) / 100,
    in_stock: index % 3 !== 0,
  }));
  const body = Buffer.from(JSON.stringify(rows));
  return (_request, response) => {
    response.writeHead(200, {
      "content-type": "application/json",
      "content-length": body.length,
      "cache-control": "no-store",
    });
    response.end(body);
  };
}

/** Yoga as it comes. One resolver maps the whole list, which is faster than one for each field. */
function handWritten(typeDefs: string, upstreamUrl: string): RequestListener {
  async function items(): Promise<unknown> {
    const response = await fetch(`${upstreamUrl}/items`);
    if (!response.ok) throw new Error(`The upstream answered ${response.status}`);
    return ((await response.json()) as Row[]).map((row) => ({
      id: row.item_id,
      name: row.display_name,
      price: row.unit_price,
      available: row.in_stock,
    }));
  }
  const schema = createSchema({ typeDefs, resolvers: { Query: { items } } });
  return createYoga({ schema }).requestListener;
}

const [role, typeDefs = "", upstreamUrl = ""] = process.argv.slice(2);
const server = createServer(role === "upstream" ? upstream() : handWritten(typeDefs, upstreamUrl));
server.listen(0, "127.0.0.1", () => {
  console.error(`Serving at http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
