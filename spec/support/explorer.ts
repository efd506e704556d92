import { expect } from "chai";
import { outcomeOf, startScript } from "./cli.js";

export async function buildExplorer() {
  const { status, stderr } = await outcomeOf(startScript("scripts/build-explorer.ts"));
  expect(status, stderr).to.equal(0);
}
