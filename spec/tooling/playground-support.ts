import { once } from "node:events";
import { expect } from "chai";
import { outcomeOf, startCli, startScript } from "../support/cli.js";
import { until } from "../support/serve.js";

/** Into dist/, unless a folder is given. */
export async function buildPage(...folder) {
  const { status, stderr } = await outcomeOf(startScript("scripts/build-playground.ts", folder));
  expect(status, stderr).to.equal(0);
}

export async function startPlayground(args, options) {
  const child = startCli(["playground", ...args, "--port", "0"], options);
  const exited = once(child, "close").then(([status]) => status);
  let stderr = "";
  child.stderr.setEncoding("utf8").on("data", (text) => (stderr += text));
  const url = await until(() => {
    if (child.exitCode !== null) throw new Error(`The playground did not start:\n${stderr}`);
    return /The playground is at (\S+)\n/.exec(stderr)?.[1];
  });
  return {
    url,
    stop() {
      child.kill("SIGINT");
      return exited;
    },
  };
}
