// The transport for hosts that speak in `Request` and `Response`.
import { Exchange, isStream, type Body, type Reply } from "./exchange.js";
import type { Router } from "./router.js";

export type Fetch = (input: string | URL | Request, init?: RequestInit) => Promise<Response>;

export type AddressOf = (request: Request) => string | null | undefined;

const BODILESS_STATUSES = new Set([204, 205, 304]);
const HIGHEST_STATUS = 599;

export function fetchFrom(router: Router, addressOf?: AddressOf): Fetch {
  return async (input, init) => {
    const request = requestOf(input, init);
    request.signal.throwIfAborted();
    // The host may know the address by the very request that it gave.
    const peer = addressOf?.(input instanceof Request ? input : request) ?? undefined;
    return new Promise((resolve, reject) => {
      router.handle(new FetchExchange(request, peer, resolve, reject));
    });
  };
}

/**
 * The host's own request is kept if it can be, with whatever that host has put on it. A worker's
 * runtime passes its bindings as the second argument, which is then no `init`.
 */
function requestOf(input: string | URL | Request, init: RequestInit | undefined): Request {
  const changes = ["method", "headers", "body", "signal"].some((key) => key in Object(init));
  if (input instanceof Request) return changes ? new Request(input, init) : input;
  if (isForeignRequest(input)) return requestOf(adopted(input), init);
  // A test may give a path alone.
  return new Request(new URL(input, "http://localhost"), init);
}

/** Of another library's making, such as the `undici` package's. */
function isForeignRequest(input: unknown): input is Request {
  return "url" in Object(input);
}

function adopted({ url, method, headers, body, signal }: Request): Request {
  const init = { method, headers: [...headers], body, signal, duplex: "half" as const };
  return new Request(url, init);
}

class FetchExchange extends Exchange {
  readonly scheme: string;

  constructor(
    readonly request: Request,
    readonly peer: string | undefined,
    private readonly resolve: (response: Response) => void,
    private readonly reject: (reason: unknown) => void,
  ) {
    const { protocol, host, pathname, search } = new URL(request.url);
    super(request.method, pathname + search, { host, ...Object.fromEntries(request.headers) });
    this.scheme = protocol.slice(0, -1);
    request.signal.addEventListener("abort", this.onAbort);
  }

  private readonly onAbort = (): void => {
    this.noteLeft();
    this.reject(this.request.signal.reason);
  };

  hangUp(): void {
    this.noteLeft();
  }

  watchClient(): void {
    // It has been watched from the start.
  }

  readBody(maxBytes: number, done: (body: Body) => void): void {
    if (Number(this.headers["content-length"]) > maxBytes) return done("too large");
    const broken = { problem: "The request body could not be read" };
    void readUpTo(maxBytes, this.request).then(done, () => done(broken));
  }

  protected write({ status, headers, body }: Reply): void {
    if (!isStream(body)) this.stopWatching();
    const pairs = Object.entries(headers).flatMap(([name, values]) =>
      [values].flat().map((value): [string, string] => [name, value]),
    );
    const isEmpty = body === "" || this.method === "HEAD" || BODILESS_STATUSES.has(status);
    const init = { status: status > HIGHEST_STATUS ? 500 : status, headers: pairs };
    this.resolve(new Response(isEmpty ? null : this.contentOf(body), init));
  }

  /** A signal may outlive many requests. */
  private stopWatching(): void {
    this.request.signal.removeEventListener("abort", this.onAbort);
  }

  private contentOf(body: Reply["body"]): ConstructorParameters<typeof Response>[0] {
    if (!isStream(body)) return body as string;
    const parts = body[Symbol.asyncIterator]();
    const encoder = new TextEncoder();
    return new ReadableStream({
      start: (controller): void => {
        const cancelled = (): void => {
          this.stopWatching();
          controller.error(this.request.signal.reason ?? this.signal.reason);
        };
        this.signal.listen({ cancelled });
      },
      pull: async (controller): Promise<void> => {
        const next = await parts.next().catch((error: unknown) => {
          this.stopWatching();
          throw error;
        });
        if (!next.done) return controller.enqueue(encoder.encode(next.value));
        this.stopWatching();
        controller.close();
      },
      cancel: (): void => this.noteLeft(),
    });
  }
}

async function readUpTo(maxBytes: number, { body, signal }: Request): Promise<Body> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  const sink = new WritableStream<Uint8Array<ArrayBuffer>>({
    write(chunk): void {
      size += chunk.length;
      if (size > maxBytes) throw new RangeError("The body is too large");
      chunks.push(chunk);
    },
  });
  try {
    await body?.pipeTo(sink, { signal });
  } catch (error) {
    if (size > maxBytes) return "too large";
    throw error;
  }
  return chunks.length === 1 ? chunks[0]! : new Uint8Array(await new Blob(chunks).arrayBuffer());
}
