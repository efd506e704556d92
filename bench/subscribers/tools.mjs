import process from "node:process";

/** The resident size is read first, so that it is what an operator would see. */
export function memory() {
  const rss = process.memoryUsage.rss();
  globalThis.gc();
  return { rss, heapUsed: process.memoryUsage().heapUsed };
}

export async function* oneEvent(_input, { signal }) {
  yield { text: "first" };
  if (!signal.aborted) await new Promise((resolve) => signal.addEventListener("abort", resolve));
}
