// What is done with each test: it is recorded if it has to be, replayed, and held to the real upstreams.
import { shortened } from "../base/display.js";
import { messageOf } from "../base/values.js";
import { Check } from "../check/check.js";
import { loadContracts } from "../check/contracts/index.js";
import { descriptionsOnDisk } from "../openapi/contract.js";
import { analyze, type Analysis } from "../parser/index.js";
import type { Coverage } from "./coverage.js";
import { contradictions } from "./descriptions.js";
import { findDrift } from "./drift.js";
import type { Test, TestFile, Texts } from "./files/model.js";
import { nearest } from "./files/values.js";
import { tokensLeftIn } from "./recording/notes.js";
import { realWorld, type RealWorld } from "./recording/real-upstream.js";
import type { Recording } from "./recording/record.js";
import { recordFile } from "./recording/record-file.js";
import { hiderForReport } from "./recording/secrets.js";
import { isSubscription } from "./running/client.js";
import { unmetExpectations } from "./running/expectations.js";
import { ListedUpstream } from "./running/listed.js";
import { noFindings, problemOf, rewritten } from "./running/outcome.js";
import type { Findings, Outcome, Verdict } from "./running/outcome.js";
import type { Rig } from "./running/rig.js";

const MAX_LINE = 300;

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
    const { file, recordings } = this.mode.record
      ? await recordFile(this.rig, written, isChosen, this.world(written.env))
      : { file: written, recordings: undefined };
    const verdicts: Verdict[] = [];
    for (const [index, test] of file.tests.entries()) {
      if (isChosen(test)) verdicts.push(await this.judge(test, file.env, recordings?.get(index)));
    }
    return verdicts;
  }

  private async judge(test: Test, own: Texts, recording: Recording | undefined): Promise<Verdict> {
    const began = performance.now();
    const listed = new ListedUpstream(test);
    const isRecorded = recording?.result !== undefined;
    let findings: Findings;
    try {
      findings = recording && !isRecorded ? recording : await this.replay(test, own, listed);
    } catch (error) {
      findings = { ...noFindings(), problems: [problemOf(test, messageOf(error))] };
    }
    if (isRecorded) findings.warnings.push(...recording.warnings);
    else if (this.mode.record) findings.warnings.push(...tokensLeftIn(test, own));

    const hider = hiderForReport(test, this.rig.realEnv, listed.exchanges);
    return {
      // Cut only now, since half of a secret would not be recognized.
      ...rewritten(findings, (text) => cutShort(hider.inText(text))),
      name: test.name,
      place: nearest(test.written, ["name"]),
      isRecorded,
      milliseconds: performance.now() - began,
    };
  }

  private async replay(test: Test, own: Texts, listed: ListedUpstream): Promise<Findings> {
    const { rig, coverage, mode } = this;
    const env = { ...rig.realEnv, ...own };
    const { tools = {} } = test;
    const allowsWrites = mode.allowWrites === true;
    const run = (): Promise<Outcome> =>
      rig.run(test, {
        env,
        upstream: listed.send,
        pollsAgain: listed.pollsAgain,
        tools,
        allowsWrites,
      });
    const outcome = await (coverage ? coverage.counting(run) : run());

    const { exchanges } = listed;
    const warnings = exchanges.flatMap((exchange) => contradictions(this.described, exchange));
    const { strays, leftOver } = listed.problems();
    const causes = [...outcome.problems, ...strays];
    // After a call that got no answer, it is no news that the rest went wrong.
    if (causes.length > 0) {
      return { ...outcome, problems: [...causes, ...leftOver], warnings, log: [] };
    }
    const problems = [...unmetExpectations(test, outcome.reply), ...leftOver];
    if (!mode.live || problems.length > 0) return { ...outcome, problems, warnings };
    if (isSubscription(test)) {
      warnings.push(
        problemOf(test, "--live did not send its requests, since it is a subscription"),
      );
      return { ...outcome, problems, warnings };
    }

    // A tool that has just written does not do so again.
    const again = { ...test, tools: { ...outcome.writes, ...tools } };
    const newCheck = (): Check => new Check(this.analysis, rig.tools);
    const drift = await findDrift(rig, newCheck, { test: again, env, exchanges }, this.world(own));
    return { ...drift, warnings: [...warnings, ...drift.warnings] };
  }

  private world(own: Texts): RealWorld {
    return realWorld(own, this.rig.realEnv, this.mode.allowWrites === true);
  }
}

function cutShort(text: string): string {
  return text.replace(/.+/g, (line) => shortened(line, MAX_LINE));
}
