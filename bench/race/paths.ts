import { fileURLToPath } from "node:url";

export function beside(path: string): string {
  return fileURLToPath(new URL(path, import.meta.url));
}

export const CLI = beside("../../dist/cli/main.js");
export const PEERS = beside("peers/package.json");
export const TAILCALL = beside("peers/node_modules/@tailcallhq/core-linux-x64-gnu/bin/tailcall");

/** Tailcall needs a newer glibc than Debian 12 has, so it runs on that of conda-forge. */
export const GLIBC_PACKAGE = "sysroot_linux-64=2.39";
export const GLIBC_PREFIX = beside("../../node_modules/.cache/race-glibc");
export const GLIBC = `${GLIBC_PREFIX}/x86_64-conda-linux-gnu/sysroot/lib64`;
