// What the soak serves: a schema, its bridges, and the upstream behind them.
import { once } from "node:events";
import { createServer, type Server, type ServerResponse } from "node:http";

/** Enough that a run never has to repeat a selection of them. */
export const FIELDS = Array.from({ length: 24 }, (_, index) => `f${index}`);
const RATING_TIMEOUT_MS = 50;
const SLOW_MS = 40;

/** How the upstream treats a call. It tells `onHold` of a "held" one, and never answers it. */
export type Mood = "fine" | "slow" | "status" | "reset" | "cut" | "held";

/** Starts the id of an item that several requests ask for, through `http.dedupe`. */
export const SHARED_PREFIX = "shared";

export const schema = `
type Query {
  item(id: String!, mood: String!): Item
  shared(id: String!, mood: String!): Item
}
type Item {
  id: String
  user: String
  name: String
  nameOrDefault: String
  rating: String
  parts: [Part]
  ${FIELDS.map((field) => `${field}: String`).join("\n  ")}
}
type Part { label: String }
`;

export function bridgesFor(upstream: string): string {
  return `version 1.5

bridge Query.item {
  with std.httpCall as api
  with neverAnswers as ratings
  with input as i
  with context
  with output as o

  api.baseUrl = "${upstream}"
  api.path <- "/{i.mood}/{i.id}"

  o.id <- i.id
  o.user <- context.headers.user
  o.name <- api.name
  o.nameOrDefault <- api.name catch "unknown"
  o.rating <- ratings.stars catch "unrated"
  o.parts <- api.parts[] as part { .code <- part }
  ${FIELDS.map((field) => `o.${field} <- "${field} of {i.id}"`).join("\n  ")}
}

bridge Query.shared {
  with std.httpCall as api
  with input as i
  with context
  with output as o

  api.baseUrl = "${upstream}"
  api.path <- "/{i.mood}/{i.id}"
  api.http.dedupe = true

  o.user <- context.headers.user
  o.name <- api.name
  o.parts <- api.parts[] as part { .code <- part }
}

bridge Part.label {
  with parent as part
  with labels
  with output as o

  labels.code <- part.code
  o <- labels.text
}
`;
}

export const tools = `
export const labels = async (parts) => parts.map(({ code }) => ({ text: "part " + code }));
labels.bridge = { batch: true };

export const neverAnswers = () => new Promise(() => {});
neverAnswers.bridge = { timeoutMs: ${RATING_TIMEOUT_MS} };
`;

export class Upstream {
  /** By item id: what to do once the gateway is waiting for that item. */
  readonly onHold = new Map<string, () => void>();
  /** Held calls that the gateway has not hung up on. */
  held = 0;
  sharedCalls = 0;
  readonly server: Server = createServer((request, response) => {
    const [, mood, id = ""] = request.url!.split("/");
    if (id.startsWith(SHARED_PREFIX)) this.sharedCalls++;
    this.answer(mood as Mood, id, response);
  });

  async listen(): Promise<void> {
    // Closing an idle socket could race with its next use, and fail a call that should succeed.
    this.server.keepAliveTimeout = 0;
    await once(this.server.listen(0, "127.0.0.1"), "listening");
  }

  private answer(mood: Mood, id: string, response: ServerResponse): void {
    const body = JSON.stringify({ name: `item ${id}`, parts: [`${id}a`, `${id}b`] });
    response.setHeader("content-type", "application/json");
    switch (mood) {
      case "fine":
        return void response.end(body);
      case "slow":
        return void setTimeout(() => response.end(body), SLOW_MS);
      case "status":
        return void response.writeHead(503).end("{}");
      case "reset":
        return void response.socket?.resetAndDestroy();
      case "cut":
        return void response.write(body.slice(0, 10), () => response.destroy());
      case "held":
        this.held++;
        response.on("close", () => this.held--);
        return this.onHold.get(id)?.();
    }
  }
}
