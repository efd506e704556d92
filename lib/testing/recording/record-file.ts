// Records the tests of one file that lack something, and saves it.
import type { Fields } from "../../base/values.js";
import { contextReads } from "../../graph/context-reads.js";
import type { Test, TestFile } from "../files/model.js";
import { nearest } from "../files/values.js";
import { hasExpectation } from "../running/expectations.js";
import type { Rig } from "../running/rig.js";
import { FillIn, hasMergeKey } from "./fill-in.js";
import { withNotes } from "./notes.js";
import type { RealWorld } from "./real-upstream.js";
import { record, type Additions, type Recorder, type Recording } from "./record.js";
import { authFor, isSecretAnywhere, replacerOf } from "./redact.js";
import type { Replacer } from "./replacer.js";
import { madeUpVariables } from "./secrets.js";

export interface RecordedFile {
  /** As it has been saved. */
  file: TestFile;
  /** By the index of each test that got something, or could not. Their places are in `file`. */
  recordings: Map<number, Recording>;
}

export async function recordFile(
  rig: Rig,
  file: TestFile,
  isChosen: (test: Test) => boolean,
  world: RealWorld,
): Promise<RecordedFile> {
  const env = madeUpVariables(rig.realEnv, file.env);
  const recorder: Recorder = { rig, world, env, standIns: new Map() };
  const fillIn = new FillIn(file);
  const recordings = new Map<number, Recording>();
  for (const [index, test] of file.tests.entries()) {
    if (!isChosen(test) || isAlias(test, file) || (test.upstream && hasExpectation(test))) continue;
    const recording = await record(recorder, test);
    if (!recording) continue;
    const lacking = recording.result && lackingIn(test, recording.result.additions);
    const isSettled = lacking && Object.keys(lacking).length === 0;
    if (isSettled && recording.result!.redaction.headers.length === 0) continue;
    recordings.set(index, recording);
    if (lacking) fillIn.add(test.written, lacking);
  }
  const tokens = await takeSecretsOut(rig, file, recordings, fillIn);

  const names = variablesRead(rig).filter((name) => !Object.hasOwn(file.env, name));
  if (names.length > 0 && fillIn.hasEdits) {
    fillIn.add(file.written, { env: Object.fromEntries(names.map((name) => [name, env[name]])) });
  }
  const saved = await fillIn.save(tokens);
  for (const [index, recording] of recordings) {
    recordings.set(index, withNotes(recording, file.tests[index]!, saved.tests[index]!));
  }
  return { file: saved, recordings };
}

function isAlias(test: Test, { tests }: TestFile): boolean {
  return tests.find(({ written }) => written === test.written) !== test;
}

/** Secrets also go out of the tests that were not recorded now. Gives what replaces the rest of their copies. */
async function takeSecretsOut(
  rig: Rig,
  file: TestFile,
  recordings: Map<number, Recording>,
  fillIn: FillIn,
): Promise<Replacer> {
  const redactions = [...recordings.values()].flatMap(({ result }) => result?.redaction ?? []);
  const tokens = replacerOf(redactions.flatMap((it) => it.tokens));
  const secret = redactions.flatMap(({ headers }) => headers).filter(isSecretAnywhere);
  let hasAddedAuth = false;
  for (const [index, test] of file.tests.entries()) {
    if (isAlias(test, file)) continue;
    const replaced = [...(recordings.get(index)?.result?.redaction.headers ?? []), ...secret];
    let hasChanged = false;
    for (const [name, value] of Object.entries(test.headers ?? {})) {
      const hidden = replaced.find(({ typed }) => typed === value)?.hidden ?? tokens.inText(value);
      if (hidden === value) continue;
      fillIn.replace(nearest(test.written, ["headers", name]), hidden);
      hasChanged = true;
    }
    if (test.auth) continue;
    const auth = hasChanged ? await authFor(rig, test) : undefined;
    // Without a blank one of its own, it would get that of the test that it merges.
    const needsBlank = hasAddedAuth && hasMergeKey(test.written);
    if (auth || needsBlank) fillIn.add(test.written, { auth: auth ?? null });
    if (auth) hasAddedAuth = true;
  }
  return tokens;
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
