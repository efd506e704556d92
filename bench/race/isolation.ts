import { readFileSync } from "node:fs";

/** Tailcall looks for updates when it starts, so it must have no way out of the machine. */
export function requireOnlyLoopback(): void {
  // Unlike `os.networkInterfaces`, this also lists those that are down or have no address yet.
  const lines = readFileSync("/proc/self/net/dev", "utf8").trim().split("\n").slice(2);
  const names = lines.map((line) => line.split(":")[0]!.trim());
  if (names.join() === "lo") return;
  throw new Error(
    `Tailcall is only started where loopback is the only interface, and here are: ${names.join(", ")}. Use \`npm run race\`.`,
  );
}
