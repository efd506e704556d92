import { fileURLToPath } from "node:url";

export function beside(path: string): string {
  return fileURLToPath(new URL(path, import.meta.url));
}

export const CLI = beside("../../dist/cli/main.js");
export const PEERS = beside("peers/package.json");
export const TAILCALL = beside("peers/node_modules/@tailcallhq/core-linux-x64-gnu/bin/tailcall");
