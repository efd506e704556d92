import { BodyTooLargeError } from "./errors.js";
import type { HttpRequest } from "./types.js";

/** Gathers the chunks of a response's body, and throws as soon as they pass `maxBytes`. */
export class BodyBuffer {
  private readonly chunks: Uint8Array[] = [];
  private size = 0;

  constructor(
    private readonly request: HttpRequest,
    private readonly maxBytes: number,
  ) {}

  add(chunk: Uint8Array): void {
    this.size += chunk.length;
    if (this.size > this.maxBytes) throw new BodyTooLargeError(this.request, this.maxBytes);
    this.chunks.push(chunk);
  }

  bytes(): Uint8Array {
    if (this.chunks.length === 1) return this.chunks[0]!;
    const whole = new Uint8Array(this.size);
    let offset = 0;
    for (const chunk of this.chunks) {
      whole.set(chunk, offset);
      offset += chunk.length;
    }
    return whole;
  }
}
