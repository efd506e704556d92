// Node's `fetch` takes a compressed stream that stops early for a whole one, and keeps to itself
// the bytes that would tell. They pass through its `dispatcher`, so this one listens in.
import { isWorkerd } from "../base/platform.js";
import { dispatcherFor, FOR_NEWER_HANDLERS, FOR_OLDER_HANDLERS } from "./dispatchers.js";
import { encodingsIn, hasZlibWrapper } from "./encodings.js";
import { BodyTooLargeError } from "./errors.js";
import type { HttpRequest } from "./types.js";

/** Of undici's two interfaces for handlers, a `fetch` uses one. */
interface Handler {
  onData?(chunk: Uint8Array): unknown;
  onResponseData?(controller: unknown, chunk: Uint8Array): unknown;
}

interface Dispatcher {
  isMockActive?: boolean;
  dispatch(options: object, handler: Handler): boolean;
}

type Decompress = (
  bytes: Uint8Array,
  options: { maxOutputLength: number },
  done: (error: Error | null, result: Uint8Array) => void,
) => void;

/** A header of 10 bytes, and a trailer of 8. */
const GZIP_FRAME_BYTES = 18;
/** Compression may make a body a little longer. */
const FRAMING_ALLOWANCE = 1024 * 1024;

/** Undefined where `fetch` is not Node's. */
export function tapFor(request: HttpRequest, maxBytes: number): FetchTap | undefined {
  const isNode = globalThis.process?.versions?.undici !== undefined && !isWorkerd();
  return isNode ? new FetchTap(request, maxBytes) : undefined;
}

export class FetchTap implements Dispatcher {
  private chunks: Uint8Array[] = [];
  private size = 0;
  private isListening = true;

  constructor(
    private readonly request: HttpRequest,
    private readonly maxBytes: number,
  ) {}

  /** `fetch` hands a mock the body in another form. */
  get isMockActive(): boolean | undefined {
    return globalDispatcher(FOR_OLDER_HANDLERS)?.isMockActive;
  }

  dispatch(options: object, handler: Handler): boolean {
    // A wrapper around `fetch` may try more than once.
    this.chunks = [];
    this.size = 0;
    const { onData, onResponseData } = handler;
    if (onData) handler.onData = (chunk) => onData.call(handler, this.keep(chunk));
    if (onResponseData) {
      handler.onResponseData = (controller, chunk) => {
        return onResponseData.call(handler, controller, this.keep(chunk));
      };
    }
    const usual = globalDispatcher(onData ? FOR_OLDER_HANDLERS : FOR_NEWER_HANDLERS)!;
    // The call's timeout is the only one; undici's own would cut a longer one short.
    const unlimited = { ...options, headersTimeout: 0, bodyTimeout: 0 };
    return dispatcherFor(this.request, usual).dispatch(unlimited, handler);
  }

  /** For a response that may never end. */
  stopListening(): void {
    this.isListening = false;
    this.chunks = [];
  }

  /** Throws unless what came is a whole stream. `decodedSize` is the length of what `fetch` gave. */
  async expectWhole(contentEncoding: string, decodedSize: number): Promise<void> {
    // A mock sends nothing through here, and the answer to HEAD has no body.
    if (this.size === 0) return;
    const maxOutputLength = Math.min(this.maxBytes + FRAMING_ALLOWANCE, 2 ** 32 - 1);
    if (this.size > maxOutputLength) throw new BodyTooLargeError(this.request, this.maxBytes);

    const received = Buffer.concat(this.chunks);
    if (contentEncoding === "gzip" && endsWithGzipSize(received, decodedSize)) return;
    let bytes: Uint8Array = received;
    for (const name of encodingsIn(contentEncoding).reverse()) {
      const decompress = decompressorFor(name, bytes);
      if (!decompress) return;
      bytes = await new Promise((resolve, reject) => {
        decompress(bytes, { maxOutputLength }, (error, result) => {
          return error ? reject(error) : resolve(result);
        });
      });
    }
  }

  private keep(chunk: Uint8Array): Uint8Array {
    if (!this.isListening) return chunk;
    this.size += chunk.length;
    if (this.size <= this.maxBytes + FRAMING_ALLOWANCE) this.chunks.push(chunk);
    return chunk;
  }
}

function globalDispatcher(key: symbol): Dispatcher | undefined {
  return (globalThis as Record<symbol, Dispatcher | undefined>)[key];
}

/** A whole gzip stream ends with its decoded size (RFC 1952), which spares decompressing it twice. */
function endsWithGzipSize(bytes: Buffer, decodedSize: number): boolean {
  if (bytes.length <= GZIP_FRAME_BYTES || decodedSize === 0) return false;
  return bytes.readUInt32LE(bytes.length - 4) === decodedSize;
}

function decompressorFor(encoding: string, bytes: Uint8Array): Decompress | undefined {
  const zlib = process.getBuiltinModule("zlib");
  if (encoding === "br") return zlib.brotliDecompress;
  if (encoding === "deflate") return hasZlibWrapper(bytes) ? zlib.inflate : zlib.inflateRaw;
  if (encoding === "zstd") return (zlib as { zstdDecompress?: Decompress }).zstdDecompress;
  return zlib.gunzip;
}
