// What is done with each test: it is recorded if it has to be, replayed, and held to the real upstreams.
import { messageOf } from "../base/values.js";
import { Check } from "../check/check.js";
import { loadContracts } from "../check/contracts/index.js";
import { contextReads } from "../graph/context-reads.js";
import { undiciTransport } from "../node/undici-transport.js";
import { descriptionsOnDisk } from "../openapi/contract.js";
import { analyze, type Analysis } from "../parser/index.js";
import type { Coverage } from "./coverage.js";
import { contradictions } from "./descriptions.js";
import { findDrift } from "./drift.js";
import type { Test, TestFile, Texts } from "./files/model.js";
import { readTestFile } from "./files/read.js";
import { nearest } from "./files/values.js";
import { readTextFile } from "../node/read-text.js";
import { FillIn } from "./recording/fill-in.js";
import { expectationOf, record, type RealWorld, type Recording } from "./recording/record.js";
import { madeUpVariables } from "./recording/secrets.js";
import { unmetExpectations } from "./running/expectations.js";
import { ListedUpstream } from "./running/listed.js";
import type { Verdict } from "./running/outcome.js";
import type { Rig } from "./running/rig.js";

export interface Mode {
  record?: boolean;
  live?: boolean;
  allowWrites?: boolean;
}

export class Session {
  private constructor(
    private readonly rig: Rig,
    private readonly mode: Mode,
    private readonly coverage: Coverage | undefined,
    private readonly analysis: Analysis,
    private readonly described: Check,
  ) {}

  static async start(rig: Rig, mode: Mode, coverage: Coverage | undefined): Promise<Session> {
    const analysis = analyze(rig.files.document.sources);
    const described = new Check(analysis, rig.tools);
    await loadContracts(described, undefined, descriptionsOnDisk());
    return new Session(rig, mode, coverage, analysis, described);
  }

  async runFile(written: TestFile, isChosen: (test: Test) => boolean): Promise<Verdict[]> {
    const recordings = this.mode.record ? await this.recordFile(written, isChosen) : [];
    // What counts is the file as it has been saved.
    const file =
      recordings.length > 0 ? readTestFile(await readTextFile(written.source.filename!)) : written;

    const verdicts: Verdict[] = [];
    for (const [index, test] of file.tests.entries()) {
      if (isChosen(test)) verdicts.push(await this.judge(test, file.env, recordings[index]));
    }
    return verdicts;
  }

  private async judge(test: Test, own: Texts, recording: Recording | undefined): Promise<Verdict> {
    const { name, written } = test;
    const place = nearest(written, ["name"]);
    const began = performance.now();
    let findings: Pick<Verdict, "problems" | "warnings" | "log">;
    try {
      const hasFailed = recording && !recording.additions;
      findings = hasFailed ? { ...recording, warnings: [] } : await this.replay(test, own);
    } catch (error) {
      findings = { problems: [{ message: messageOf(error), place }], warnings: [], log: [] };
    }
    const isRecorded = recording?.additions !== undefined;
    return { ...findings, name, place, isRecorded, milliseconds: performance.now() - began };
  }

  private async replay(
    test: Test,
    own: Texts,
  ): Promise<Pick<Verdict, "problems" | "warnings" | "log">> {
    const { rig, coverage, mode } = this;
    const env = { ...rig.realEnv, ...own };
    const listed = new ListedUpstream(test);
    const surroundings = { env, upstream: listed.send, tools: test.tools ?? {} };
    if (coverage) coverage.isCounting = true;
    const outcome = await rig.run(test, {
      ...surroundings,
      allowsWrites: mode.allowWrites === true,
    });
    if (coverage) coverage.isCounting = false;

    const { exchanges } = listed;
    const problems = [
      ...outcome.problems,
      ...listed.problems(),
      ...unmetExpectations(test, outcome.reply),
    ];
    if (mode.live && problems.length === 0) {
      const newCheck = (): Check => new Check(this.analysis, rig.tools);
      // A tool that has just written does not do so again.
      const again = { ...test, tools: { ...outcome.writes, ...test.tools } };
      problems.push(
        ...(await findDrift(rig, newCheck, { test: again, env, exchanges }, this.world(own))),
      );
    }
    const warnings = exchanges.flatMap((exchange) => contradictions(this.described, exchange));
    return { problems, warnings, log: outcome.log };
  }

  /** By the index of each test that lacked something. */
  private async recordFile(
    file: TestFile,
    isChosen: (test: Test) => boolean,
  ): Promise<Recording[]> {
    const madeUp = madeUpVariables(this.rig.realEnv, file.env);
    const fillIn = new FillIn(file);
    const recordings: Recording[] = [];
    for (const [index, test] of file.tests.entries()) {
      if (!isChosen(test) || (test.upstream && test.expect)) continue;
      const recording = await this.recordTest(test, { ...this.rig.realEnv, ...madeUp }, file.env);
      const { upstream = [], tools = {}, expect } = recording.additions ?? {};
      const additions = {
        ...(upstream.length > 0 && { upstream }),
        ...(Object.keys(tools).length > 0 && { tools }),
        ...(expect && !test.expect && { expect }),
      };
      if (recording.additions && Object.keys(additions).length === 0) continue;
      recordings[index] = recording;
      fillIn.add(test.written, additions);
    }

    const lacking = this.variablesRead().filter((name) => name in madeUp && !(name in file.env));
    if (lacking.length > 0 && recordings.some(({ additions }) => additions)) {
      fillIn.add(file.written, { env: Object.fromEntries(lacking.map((it) => [it, madeUp[it]])) });
    }
    await fillIn.save();
    return recordings;
  }

  private async recordTest(test: Test, env: Texts, own: Texts): Promise<Recording> {
    if (!test.upstream) return record(this.rig, test, env, this.world(own));
    const listed = new ListedUpstream(test);
    const surroundings = { env, upstream: listed.send, tools: test.tools ?? {} };
    const outcome = await this.rig.run(test, {
      ...surroundings,
      allowsWrites: this.mode.allowWrites === true,
    });
    const problems = [...outcome.problems, ...listed.problems()];
    const additions = { tools: outcome.writes, expect: expectationOf(outcome.reply) };
    return { problems, log: outcome.log, ...(problems.length === 0 && { additions }) };
  }

  private world(own: Texts): RealWorld {
    const env = { ...own, ...this.rig.realEnv };
    return { send: undiciTransport(), env, allowsWrites: this.mode.allowWrites === true };
  }

  /** Whatever reads all of `context.env` may read any. */
  private variablesRead(): string[] {
    const reads = Object.values(this.rig.files.document.operations).flatMap((it) =>
      contextReads(it),
    );
    const isRead = (name: string): boolean =>
      this.rig.hasContextFunction ||
      reads.some(([field = "env", variable = name]) => field === "env" && variable === name);
    return Object.keys(this.rig.realEnv).filter(isRead);
  }
}
