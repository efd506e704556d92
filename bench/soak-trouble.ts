// What goes wrong beside the soak's mix: a hung upstream, a flapping one, a burst and stalled readers.
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import { connect, type AddressInfo, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { Pool } from "undici";
import { listOf } from "./tools.js";

const HUNG_TIMEOUT_MS = 200;
const FLAP_MS = 700;
const CLIENTS_EACH = 8;
const PAUSE_MS = 20;
const BURST = 500;
const STALLED_READERS = 2;
/** More than the buffers of a socket take. */
const LARGE_BYTES = 16_000_000;

export const troubleFlags = ["--stall-timeout", "1"];
export const troubleSchema =
  "extend type Query { hung: String, flapping: String, healthy: String, large: String }";
export const troubleTools = `export const large = () => "x".repeat(${LARGE_BYTES});`;

/** What each field may come to: its value, or the code of its error. */
const ALLOWED = {
  hung: ["UPSTREAM_TIMEOUT", "UPSTREAM_UNAVAILABLE"],
  flapping: ["up", "UPSTREAM_HTTP_ERROR", "UPSTREAM_UNAVAILABLE"],
  healthy: ["item healthy"],
};
type Field = keyof typeof ALLOWED;

interface ResponseBody {
  data?: Partial<Record<Field, string | null>>;
  errors?: { extensions?: { code?: string } }[];
}

export class Trouble {
  /** How often each thing happened. */
  readonly counts = new Map<string, number>();
  /** Calls to the hung upstream that the gateway has not hung up on. */
  held = 0;

  private readonly hung = createServer((_, response) => {
    this.held++;
    response.on("close", () => this.held--);
  });
  private readonly flapping = createServer((_, response) => {
    const isUp = Math.floor(performance.now() / FLAP_MS) % 2 === 0;
    response.writeHead(isUp ? 200 : 503, { "content-type": "application/json" });
    response.end('{"name":"up"}');
  });

  constructor(private readonly onFault: (fault: string) => void) {}

  /** Starts the upstreams, and resolves to the bridges that call them. */
  async listen(healthy: string): Promise<string> {
    return [
      bridgeTo("hung", await originOf(this.hung), `api.http.timeoutMs = ${HUNG_TIMEOUT_MS}`),
      bridgeTo("flapping", await originOf(this.flapping)),
      bridgeTo("healthy", healthy, 'api.path = "/fine/healthy"'),
      "bridge Query.large { with large  with output as o  o <- large }",
    ].join("\n");
  }

  /** Makes all four kinds of trouble while `mix` runs, and resolves once they have ended too. */
  async during(mix: () => Promise<unknown>, origin: string): Promise<void> {
    const pool = new Pool(origin);
    let isOver = false;
    const keepAsking = async (field: Field): Promise<void> => {
      while (!isOver) {
        await this.ask(pool, field, field);
        await sleep(PAUSE_MS);
      }
    };
    // These first: a reader that the burst had turned away would have no answer to stall on.
    const stalled = await Promise.all(listOf(STALLED_READERS, () => askForLarge(origin)));
    await Promise.all([
      mix().then(() => (isOver = true)),
      ...listOf(CLIENTS_EACH, () => keepAsking("hung")),
      ...listOf(CLIENTS_EACH, () => keepAsking("flapping")),
      ...listOf(BURST, () => this.ask(pool, "burst", "healthy")),
      ...stalled.map((socket) => this.stall(socket)),
    ]);
    await pool.close();
  }

  /** Whatever becomes of the field, a healthy one beside it must have its value. */
  private async ask(pool: Pool, kind: string, field: Field): Promise<void> {
    const { statusCode, body } = await pool.request({
      method: "POST",
      path: "/graphql",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ query: `{ ${field} healthy }` }),
    });
    const answer = (await body.json()) as ResponseBody;
    const outcome = answer.data?.[field] ?? answer.errors?.[0]?.extensions?.code ?? "nothing";
    const isRefused = statusCode === 503 && outcome === "OVERLOADED";
    const isRight = ALLOWED[field].includes(outcome) && answer.data?.healthy === ALLOWED.healthy[0];
    if (!isRefused && !isRight) this.onFault(`${kind} got ${JSON.stringify(answer)}`);
    this.count(`${kind}: ${outcome}`);
  }

  /** Ends only when the gateway hangs up, which a socket that does not read learns by writing. */
  private async stall(socket: Socket): Promise<void> {
    while (!socket.destroyed) {
      socket.write("\r\n");
      await sleep(PAUSE_MS);
    }
    this.count("stalled reader: closed");
  }

  count(what: string): void {
    this.counts.set(what, (this.counts.get(what) ?? 0) + 1);
  }
}

/** Resolves once the answer has begun. Nobody reads it. */
async function askForLarge(origin: string): Promise<Socket> {
  const { hostname, port } = new URL(origin);
  const socket = connect(Number(port), hostname).on("error", () => {});
  socket.write("GET /graphql?query={large} HTTP/1.1\r\nhost: soak\r\n\r\n");
  await once(socket, "readable");
  return socket;
}

async function originOf(server: Server): Promise<string> {
  server.keepAliveTimeout = 0;
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

function bridgeTo(field: Field, origin: string, more = ""): string {
  return `bridge Query.${field} {
  with std.httpCall as api
  with output as o

  api.baseUrl = "${origin}"
  ${more}
  o <- api.name
}`;
}
