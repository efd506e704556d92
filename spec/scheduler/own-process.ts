import { execFile } from "node:child_process";
import { promisify } from "node:util";

const core = new URL("../../lib/core.ts", import.meta.url).href;

/** Runs `script` in a new process, in which `run(options)` executes a bridge that calls `t`. */
export async function outputOf(script, flags = []) {
  const program = `
    import { executeBridge, parseBridge } from ${JSON.stringify(core)};
    const document = parseBridge("bridge Query.q { with t  with output as o  o <- ([1, 2])[] as x { .v <- t:x } }");
    const tools = { t: async (input) => input.in * 2 };
    const run = (options) =>
      executeBridge({ document, operation: "Query.q", tools, ...options }).then(
        ({ data }) => console.log(JSON.stringify(data)),
        (error) => console.log(error.message),
      );
    ${script}`;
  const args = [...flags, "--import=tsx", "--input-type=module", "--eval", program];
  const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: 25_000 });
  return stdout.trim().split("\n");
}
