// The transport for node:http. It makes no `Request` or `Response`.
import { once } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import { Exchange, isStream } from "../../gateway/http/exchange.js";
import type { Body, Reply, RequestHeaders } from "../../gateway/http/exchange.js";
import { whenClosed } from "./when-closed.js";

/** A socket takes this much at once, even if the client is slow to read. */
const SMALL_BODY_BYTES = 16_384;

/** Each piece that is taken shows that the client still reads. */
const PIECE_BYTES = 65_536;

export interface Writing {
  /** Is given the writing of a small answer, which it may put off. */
  schedule(write: () => void): void;
  /** How long a client may take no bytes. */
  stallMs: number;
}

export class NodeExchange extends Exchange {
  readonly request = undefined;
  readonly peer: string | undefined;

  constructor(
    protected readonly incoming: IncomingMessage,
    private readonly response: ServerResponse,
    private readonly writing: Writing,
  ) {
    super(incoming.method!, incoming.url!, incoming.headers as RequestHeaders);
    // Now, since a socket that has closed no longer tells.
    this.peer = incoming.socket.remoteAddress;
  }

  get scheme(): string {
    return "encrypted" in this.incoming.socket ? "https" : "http";
  }

  /**
   * The rest of a large body is read and dropped: closing the socket on a client that is still
   * sending would lose it our answer.
   */
  readBody(maxBytes: number, done: (body: Body) => void): void {
    if (Number(this.headers["content-length"]) > maxBytes) return done("too large");

    const { incoming } = this;
    let chunks: Buffer[] | undefined;
    let size = 0;
    incoming.on("data", (chunk: Buffer) => {
      if (size > maxBytes) return;
      size += chunk.length;
      if (size > maxBytes) done("too large");
      else if (chunks) chunks.push(chunk);
      else chunks = [chunk];
    });
    incoming.on("end", () => {
      if (size > maxBytes) return;
      const body = chunks?.length === 1 ? chunks[0]! : Buffer.concat(chunks ?? []);
      // These listeners last as long as a subscription does.
      chunks = undefined;
      done(body);
    });
    incoming.on("error", () => {
      if (size > maxBytes || incoming.readableEnded) return;
      this.noteLeft();
      done({ problem: "The request body broke off" });
    });
  }

  watchClient(): void {
    const { incoming, response } = this;
    if (incoming.socket.destroyed) return this.noteLeft();
    whenClosed(incoming, response, () => {
      // Fire-and-forget calls go on after an answer.
      if (!response.headersSent) this.noteLeft();
    });
  }

  protected write({ status, headers, body }: Reply): void {
    const { response } = this;
    // The server that we are mounted in may have answered already, as on a time limit of its own.
    if (response.headersSent) return isStream(body) ? this.noteLeft() : undefined;
    if (typeof body === "string") return this.writeText(status, headers, body);
    if (body instanceof Uint8Array) {
      response.writeHead(status, { ...headers, "content-length": body.length }).end(body);
      return;
    }
    // Sent by themselves, the headers become one string, and not the many that they were joined from.
    response.writeHead(status, headers).flushHeaders();
    whenClosed(this.incoming, response, () => {
      if (!response.writableEnded) this.noteLeft();
    });
    this.writeStream(body).catch(() => this.hangUp());
  }

  hangUp(): void {
    this.incoming.socket.destroy();
    this.noteLeft();
  }

  private async writeStream(body: AsyncIterable<string>): Promise<void> {
    const { response, signal } = this;
    for await (const part of body) {
      if (signal.aborted || response.write(part)) continue;
      const timer = setTimeout(() => this.hangUp(), this.writing.stallMs).unref();
      await once(response, "drain", { signal: signal.signal }).finally(() => clearTimeout(timer));
    }
    response.end();
  }

  private writeText(status: number, headers: Reply["headers"], body: string): void {
    const { response } = this;
    const bytes = Buffer.byteLength(body);
    headers["content-length"] = String(bytes);
    response.writeHead(status, headers);
    if (bytes === 0) return void response.end();

    // ASCII is the same in both, and Node copies latin1 where it has to encode UTF-8.
    const encoding = bytes === body.length ? "latin1" : "utf8";
    if (bytes > SMALL_BODY_BYTES) return this.writeInPieces(Buffer.from(body, encoding));
    this.writing.schedule(() => {
      endWith(response, body, encoding);
      // The client has left earlier answers of this connection unread.
      if (response.socket?.writableLength) this.watchForStall();
    });
  }

  private writeInPieces(body: Buffer): void {
    const { response } = this;
    // In a pipeline, it may have to wait for the answers before it.
    if (!response.socket) return void response.once("socket", () => this.writeInPieces(body));
    const timer = this.watchForStall();
    function writeFrom(start: number): void {
      // Only now, since a closing server takes an ended response for a sent one.
      if (start >= body.length) return void response.end();
      timer.refresh();
      const piece = body.subarray(start, start + PIECE_BYTES);
      writeNow(response, piece, "latin1", (error) => !error && writeFrom(start + PIECE_BYTES));
    }
    writeFrom(0);
  }

  private watchForStall(): NodeJS.Timeout {
    const { response, incoming } = this;
    const timer = setTimeout(() => incoming.socket.destroy(), this.writing.stallMs).unref();
    response.once("close", () => clearTimeout(timer));
    return timer;
  }
}

/** `end(body)` would write an empty chunk too, and Node's `writev` is slower than one `write`. */
function endWith(response: ServerResponse, body: string, encoding: BufferEncoding): void {
  writeNow(response, body, encoding);
  response.end();
}

/** A plain `write` waits for the next tick, and Node may close the connection before that. */
function writeNow(
  response: ServerResponse,
  body: string | Buffer,
  encoding: BufferEncoding,
  onWritten?: (error?: Error | null) => void,
): void {
  response.cork();
  response.write(body, encoding, onWritten);
  response.uncork();
}
