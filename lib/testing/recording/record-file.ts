// Records the tests of one file that lack something, and saves it.
import type { Fields } from "../../base/values.js";
import { contextReads } from "../../graph/context-reads.js";
import type { Test, TestFile } from "../files/model.js";
import { hasExpectation } from "../running/expectations.js";
import type { Rig } from "../running/rig.js";
import { FillIn, hasMergeKey } from "./fill-in.js";
import type { RealWorld } from "./real-upstream.js";
import { record, type Additions, type Recording } from "./record.js";
import { madeUpVariables } from "./secrets.js";

/** By the index of each test that got something, or could not. */
export async function recordFile(
  rig: Rig,
  file: TestFile,
  isChosen: (test: Test) => boolean,
  world: RealWorld,
): Promise<Map<number, Recording>> {
  const env = madeUpVariables(rig.realEnv, file.env);
  const fillIn = new FillIn(file);
  const recordings = new Map<number, Recording>();
  for (const [index, test] of file.tests.entries()) {
    const isAlias = file.tests.findIndex(({ written }) => written === test.written) < index;
    if (!isChosen(test) || isAlias || (test.upstream && hasExpectation(test))) continue;
    const recording = await record(rig, test, env, world);
    const lacking = recording.additions && lackingIn(test, recording.additions);
    if (lacking && Object.keys(lacking).length === 0) continue;
    recordings.set(index, recording);
    if (lacking) fillIn.add(test.written, lacking);
  }

  const names = variablesRead(rig).filter((name) => !Object.hasOwn(file.env, name));
  if (names.length > 0 && fillIn.hasEdits) {
    fillIn.add(file.written, { env: Object.fromEntries(names.map((name) => [name, env[name]])) });
  }
  await fillIn.save();
  return recordings;
}

function lackingIn(test: Test, { upstream, tools, expect }: Additions): Fields {
  // Without a list of its own, it would get that of the test that it merges.
  const needsList = !test.upstream && (upstream.length > 0 || hasMergeKey(test.written));
  return {
    ...(needsList && { upstream }),
    ...(Object.keys(tools).length > 0 && { tools }),
    ...(!hasExpectation(test) && { expect }),
  };
}

/** Whatever reads all of `context.env` may read any. */
function variablesRead({ files, realEnv, hasContextFunction }: Rig): string[] {
  const reads = Object.values(files.document.operations).flatMap((graph) => contextReads(graph));
  const isRead = (name: string): boolean =>
    reads.some(([field = "env", variable = name]) => field === "env" && variable === name);
  return Object.keys(realEnv).filter((name) => hasContextFunction || isRead(name));
}
