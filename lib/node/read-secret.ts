import { messageOf } from "../base/values.js";
import { readTextFile } from "./read-text.js";

/** Reads the text file that a flag names. No error shows any of its content. */
export async function readSecretFile(flag: string, path: string): Promise<string> {
  const { text } = await readTextFile(path).catch((error: unknown) => {
    // An excerpt follows the first line.
    throw new Error(`${flag}: ${messageOf(error).split("\n")[0]}`);
  });
  return text.replace(/\r\n?/g, "\n");
}
