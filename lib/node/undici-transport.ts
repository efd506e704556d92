// Talks to undici's dispatcher directly. `undici.request` would add a stream, an async resource
// and an abort listener to each call.
import { PassThrough } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { getGlobalDispatcher, util, type Dispatcher } from "undici";
import type { CancelListener } from "../base/cancellation.js";
import { setField } from "../base/values.js";
import { BodyBuffer } from "../upstream/body.js";
import { mayConnectAgain, maySendAgain } from "../upstream/connection-errors.js";
import { dispatcherFor } from "../upstream/dispatchers.js";
import { ConnectionError, EncodingError, transportError } from "../upstream/errors.js";
import { isRedirect } from "../upstream/redirects.js";
import { isStreamed, responseOf, streamedResponse } from "../upstream/response.js";
import type {
  CallSettings,
  Chunks,
  HttpRequest,
  HttpResponse,
  SendRequest,
} from "../upstream/types.js";
import { noteStatus } from "../upstream/writes.js";
import { decompressed } from "./decompress.js";

/** How long an answer that nobody waits for may take to end, before its connection is closed. */
const GRACE_MS = 10;

/** `fetch` adds headers like these by itself, and some APIs refuse a call without them. */
function headerList({ headers }: HttpRequest): string[] {
  const list: string[] = [];
  if (headers.accept === undefined) list.push("accept", "*/*");
  if (headers["accept-encoding"] === undefined) {
    // A part of a compressed body cannot be decompressed.
    list.push("accept-encoding", headers.range ? "identity" : "gzip, deflate, br");
  }
  if (headers["user-agent"] === undefined) list.push("user-agent", "bridgeflow");
  for (const name in headers) list.push(name, headers[name]!);
  return list;
}

/** Without a dispatcher, it takes the one that is global at the time of each call. */
export function undiciTransport(dispatcher?: Dispatcher): SendRequest {
  return (request, settings) => send(request, settings, dispatcher, false);
}

function send(
  request: HttpRequest,
  settings: CallSettings,
  dispatcher: Dispatcher | undefined,
  isRepeat: boolean,
): Promise<HttpResponse> {
  return new Promise((resolve, reject) => {
    settings.cancellation.throwIfAborted();
    const { method, url, body } = request;
    const options = {
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      headers: headerList(request),
      body,
      // Where it pipelines, undici would repeat a GET that writes.
      idempotent: settings.write ? false : undefined,
      // The call's timeout is the only one; undici's own would cut a longer one short.
      headersTimeout: 0,
      bodyTimeout: 0,
    };
    const handler = new ResponseHandler(request, settings, dispatcher, resolve, reject, !isRepeat);
    try {
      dispatcherFor(request, dispatcher ?? getGlobalDispatcher()).dispatch(options, handler);
    } catch (error) {
      handler.onError(error);
    }
  });
}

/** The older of undici's two handler interfaces, since the dispatcher may be that of Node 20. */
class ResponseHandler implements Dispatcher.DispatchHandler, CancelListener {
  private readonly body: BodyBuffer;
  private readonly headers: Record<string, string> = {};
  private status = 0;
  private isOver = false;
  private isEncoded = false;
  private abort: (() => void) | undefined = undefined;
  /** Where a compressed body goes first. */
  private compressed: PassThrough | undefined = undefined;
  /** Set if the body is read after the answer has been given. */
  private streamed: StreamedBody | undefined = undefined;

  constructor(
    private readonly request: HttpRequest,
    private readonly settings: CallSettings,
    private readonly dispatcher: Dispatcher | undefined,
    private readonly resolve: (response: HttpResponse | Promise<HttpResponse>) => void,
    private readonly reject: (error: unknown) => void,
    /** It is the first attempt, and no byte of an answer has come. */
    private mayRepeat: boolean,
  ) {
    this.body = new BodyBuffer(request, settings.maxBytes);
    settings.cancellation.listen(this);
  }

  onConnect(abort: () => void): void {
    this.abort = abort;
    if (this.isOver) abort();
  }

  onResponseStarted(): void {
    this.mayRepeat = false;
  }

  onHeaders(status: number, pairs: Buffer[], resume: () => void): boolean {
    // Not every interceptor passes `onResponseStarted` on.
    this.mayRepeat = false;
    if (status < 200) return true;
    const { headers } = this;
    this.status = status;
    noteStatus(this.settings, status);
    for (let index = 0; index < pairs.length; index += 2) {
      const name = util.headerNameToString(pairs[index]!);
      const value = pairs[index + 1]!.toString("latin1");
      setField(headers, name, Object.hasOwn(headers, name) ? `${headers[name]}, ${value}` : value);
    }

    const encoding = headers["content-encoding"];
    if (isRedirect(status, headers)) {
      this.finish();
      this.closeSoon();
    } else if (isStreamed(status, this.settings)) {
      this.streamed = new StreamedBody(this.request, resume);
      this.resolve(streamedResponse(status, headers, this.streamed.chunks(encoding)));
    } else if (encoding) {
      this.compressed = new PassThrough().on("drain", resume);
      void this.decompress(this.compressed, encoding);
    }
    return true;
  }

  onData(chunk: Buffer): boolean {
    if (this.isOver) return true;
    if (this.streamed) return this.streamed.write(chunk);
    if (this.compressed) return this.compressed.write(chunk);
    try {
      this.body.add(chunk);
    } catch (error) {
      this.onError(error);
    }
    return true;
  }

  onComplete(): void {
    this.abort = undefined;
    if (this.streamed) this.streamed.end();
    else if (this.compressed) this.compressed.end();
    else this.finish();
  }

  onError(error: unknown): void {
    if (!this.end()) return;
    if (this.streamed) {
      this.streamed.end(transportError(error, this.request, this.settings));
      return this.abort?.();
    }
    if (mayConnectAgain(error, this.settings)) return this.repeat(!this.mayRepeat);
    if (this.mayRepeat && maySendAgain(error, this.request, this.settings)) {
      return this.repeat(true);
    }
    this.reject(transportError(error, this.request, this.settings));
    this.compressed?.destroy();
    if (this.settings.cancellation.aborted && !this.compressed) this.closeSoon();
    else this.abort?.();
  }

  cancelled(reason: unknown): void {
    this.onError(reason);
  }

  /** Waits until undici has dropped the dead connection from its pool, so that a new one opens. */
  private repeat(isRepeat: boolean): void {
    const { request, settings, dispatcher } = this;
    this.resolve(nextTurn().then(() => send(request, settings, dispatcher, isRepeat)));
  }

  private async decompress(source: PassThrough, encoding: string): Promise<void> {
    try {
      const chunks = decompressed(source, encoding);
      this.isEncoded = chunks === undefined;
      for await (const chunk of chunks ?? source) this.body.add(chunk);
      this.finish();
    } catch (error) {
      this.onError(error);
    }
  }

  private finish(): void {
    if (this.isOver) return;
    try {
      this.resolve(responseOf(this.status, this.headers, this.body.bytes(), this.isEncoded));
      this.end();
    } catch (error) {
      this.onError(error);
    }
  }

  /** An answer that has all but arrived may finish, so that its connection can be used again. */
  private closeSoon(): void {
    // Timers run before sockets are read, so on a busy server the second step is needed.
    if (this.abort) setTimeout(() => setImmediate(() => this.abort?.()), GRACE_MS);
  }

  /** False if it had ended already. */
  private end(): boolean {
    if (this.isOver) return false;
    this.isOver = true;
    this.settings.cancellation.unlisten(this);
    return true;
  }
}

/** Holds what has come until it is read, and makes the socket wait if that is much. */
class StreamedBody {
  private readonly buffer = new PassThrough();
  private failure: unknown = undefined;

  constructor(
    private readonly request: HttpRequest,
    resume: () => void,
  ) {
    this.buffer.on("drain", resume);
  }

  write(chunk: Buffer): boolean {
    return this.buffer.write(chunk);
  }

  /** What came before a failure can still be read. */
  end(failure?: unknown): void {
    this.failure = failure;
    this.buffer.end();
  }

  async *chunks(encoding = ""): Chunks {
    const { request } = this;
    const chunks = decompressed(this.buffer, encoding);
    if (!chunks) throw new EncodingError(request, `content-encoding: ${encoding}`);
    try {
      yield* chunks;
    } catch (error) {
      this.failure ??= new ConnectionError(request, error);
    }
    if (this.failure) throw this.failure;
  }
}
