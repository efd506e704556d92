import { pipeline, type Transform } from "node:stream";
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from "node:zlib";
import { encodingsIn, hasZlibWrapper } from "../upstream/encodings.js";
import type { Chunks } from "../upstream/types.js";

type CreateDecoder = (firstChunk: Uint8Array) => Transform;

const MAX_ENCODINGS = 5;

const DECODERS = new Map<string, CreateDecoder>([
  ["gzip", () => createGunzip()],
  ["x-gzip", () => createGunzip()],
  ["br", () => createBrotliDecompress()],
  ["deflate", (first) => (hasZlibWrapper(first) ? createInflate() : createInflateRaw())],
]);

/** Undoes a `content-encoding`. Undefined if that names one which is not known here. */
export function decompressed(body: Chunks, contentEncoding: string): Chunks | undefined {
  const names = encodingsIn(contentEncoding);
  if (names.length > MAX_ENCODINGS) throw new Error("the response has too many content encodings");
  const decoders = names.map((name) => DECODERS.get(name));
  if (!decoders.every((decoder) => decoder !== undefined)) return undefined;
  return decoders.reduceRight<Chunks>(decompressOnce, body);
}

async function* decompressOnce(source: Chunks, createDecoder: CreateDecoder): Chunks {
  const chunks = source[Symbol.asyncIterator]();
  const first = await chunks.next();
  // A 204, or the answer to HEAD, may name an encoding and have no body.
  if (first.done) return;

  const decoder = createDecoder(first.value);
  decoder.write(first.value);
  // A failure destroys the decoder, and so reaches whoever reads it.
  yield* pipeline({ [Symbol.asyncIterator]: () => chunks }, decoder, () => {});
}
