// Bytes as text. `Buffer` is Node's alone, and `Uint8Array.toBase64` and `toHex` are too new.

/** A multiple of 3, so that only the last piece is padded, and few enough to pass as arguments. */
const PIECE_BYTES = 3 * 4096;

export function toBase64(bytes: Uint8Array): string {
  const pieces: string[] = [];
  for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
    const piece = bytes.subarray(start, start + PIECE_BYTES);
    pieces.push(btoa(Reflect.apply(String.fromCharCode, undefined, piece) as string));
  }
  return pieces.join("");
}

/** Throws if the text is not base64. */
export function fromBase64(text: string): Uint8Array {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = characters.charCodeAt(index);
  return bytes;
}

export function toHex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
