// `bridgeflow test`: runs test files through the gateway, one test after another.
//
//     files/        the format of a test file, and reading one
//     running/      the gateway with stand-ins for upstreams and tools, and what a test expects
//     recording/    `--record`
//     drift.ts      `--live`
//     reports/      text, JSON, JUnit and LCOV
import { existsSync } from "node:fs";
import type { Logger } from "../base/tool-types.js";
import { readTextFile } from "../node/read-text.js";
import { findFiles } from "../server/files.js";
import type { Settings } from "../settings/model.js";
import { Coverage, type CoverageReport } from "./coverage.js";
import { findTestFiles } from "./files/find.js";
import { readTestFile } from "./files/read.js";
import type { Verdict } from "./running/outcome.js";
import { Rig } from "./running/rig.js";
import { Session, type Mode } from "./session.js";

export interface TestOptions extends Mode {
  grep?: string;
  coverage?: boolean;
}

export interface TestReport {
  verdicts: Verdict[];
  coverage: CoverageReport | undefined;
}

export async function runTests(
  paths: string[],
  settings: Settings,
  options: TestOptions,
  logger: Logger,
): Promise<TestReport> {
  const { testFiles, gatewayPaths } = await findTestFiles(paths);
  const files = [];
  for (const name of testFiles) files.push(readTestFile(await readTextFile(name)));
  const isChosen = ({ name }: { name: string }): boolean => name.includes(options.grep ?? "");
  if (!files.some(({ tests }) => tests.some(isChosen))) {
    const which = options.grep === undefined ? "" : ` whose name has "${options.grep}"`;
    throw new Error(`Found no test${which} in the *.test.yaml files of ${paths.join(", ")}`);
  }

  const coverage = options.coverage ? new Coverage() : undefined;
  const found = await findFiles(gatewayPaths, settings.schema);
  const isReal = options.record || options.live;
  const rig = await Rig.open(
    found,
    isReal ? settings : withoutUnsetVariables(settings),
    logger,
    coverage,
  );
  try {
    const session = await Session.start(rig, options, coverage);
    const verdicts: Verdict[] = [];
    for (const file of files) verdicts.push(...(await session.runFile(file, isChosen)));
    return { verdicts, coverage: coverage?.report() };
  } finally {
    await rig.close();
  }
}

/** A test has its own, and CI has none of the real ones. */
function withoutUnsetVariables(settings: Settings): Settings {
  const env = settings.env?.filter((name) => name in process.env);
  return { ...settings, env, envFile: settings.envFile?.filter((path) => existsSync(path)) };
}
