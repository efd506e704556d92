import { existsSync } from "node:fs";

export type Package = typeof import("../lib/index.js");

/** The built package. Running the source through tsx would time its transforms too. */
export async function loadPackage(): Promise<Package> {
  const entry = new URL("../dist/index.js", import.meta.url);
  if (!existsSync(entry)) throw new Error("Benchmarks time the built package: run `npm run build`");
  return import(entry.href);
}
