import type { GraphQLSchema } from "graphql";
import type { Diagnostic } from "../base/diagnostic.js";
import { locate, type Source } from "../base/source.js";
import type { ToolMap } from "../base/tool-types.js";
import { analyze, type Analysis } from "../parser/index.js";
import type { Problem } from "../parser/problems.js";
import type { Settings } from "../settings/model.js";
import { Check, type Finding } from "./check.js";
import type { ContractOptions } from "./contracts/contracts.js";
import { checkCalls, loadContracts } from "./contracts/index.js";
import { operationsSelecting, type ClientDocument } from "./contracts/operations.js";
import { checkDeadWires } from "./dead-wires.js";
import { checkHttpInputs } from "./http-input.js";
import { readIgnoreComments } from "./ignore-comments.js";
import { checkRepeatedCalls } from "./n-plus-one.js";
import { checkNames } from "./names.js";
import type { Report } from "./report.js";
import { checkResponses } from "./response.js";
import { checkAgainstSchema } from "./schema.js";
import { checkStandardInputs } from "./standard-inputs.js";
import { checkStrings } from "./strings.js";
import { checkUrls } from "./unencoded-url.js";
import { checkUnusedHandles } from "./unused-handles.js";
import { checkWholeSchema } from "./whole-schema.js";
import { checkWrites } from "./writes.js";

type Rule = (check: Check, schema: GraphQLSchema | undefined) => void;

const RULES: Rule[] = [
  checkNames,
  checkStandardInputs,
  checkResponses,
  checkWrites,
  checkUnusedHandles,
  checkDeadWires,
  checkStrings,
  checkUrls,
  checkRepeatedCalls,
  checkHttpInputs,
  (check, schema) => schema && checkAgainstSchema(check, schema),
];

export interface CheckOptions extends Pick<Settings, "access" | "jwtIssuer"> {
  schema?: GraphQLSchema;
  /** Without them, a name that no block defines is taken for a host function. */
  tools?: ToolMap;
  /** The names of checks to switch off. The parser's errors cannot be. */
  ignore?: readonly string[];
}

interface ContractCheckOptions extends CheckOptions {
  contracts: ContractOptions;
  /** The clients' operations, of which a problem names those that it breaks. */
  operations?: ClientDocument[];
}

/** Every problem of the files as one document, in order of place. No text makes it throw. */
export function checkSources(sources: Source[], options: CheckOptions = {}): Diagnostic[] {
  const analysis = analyze(sources);
  const check = checkOf(analysis, options);
  return diagnosticsOf(analysis, check ? runRules(check, options) : []);
}

/**
 * The same, and against the descriptions that the files name. It waits for `pause` between its
 * steps, which may throw to end it.
 */
export async function checkSourcesWithContracts(
  sources: Source[],
  options: CheckOptions & { contracts: ContractOptions },
  pause: () => Promise<void>,
): Promise<Diagnostic[]> {
  const analysis = analyze(sources);
  const check = checkOf(analysis, options);
  if (!check) return diagnosticsOf(analysis, []);
  await pause();
  await loadContracts(check, options.schema, options.contracts);
  for (const rule of [checkCalls, ...RULES]) {
    await pause();
    rule(check, options.schema);
  }
  return diagnosticsOf(analysis, findingsOf(check, options));
}

/** Like `checkSources`, for files that are all of a gateway, so what they leave out counts too. */
export function checkGateway(sources: Source[], options: CheckOptions = {}): Report {
  const analysis = analyze(sources);
  return reportOn(analysis, checkOf(analysis, options), options);
}

/** The same, and against the descriptions that the files name. */
export async function checkWithContracts(
  sources: Source[],
  options: ContractCheckOptions,
): Promise<Report> {
  const { schema, contracts, operations = [] } = options;
  const analysis = analyze(sources);
  const check = checkOf(analysis, options);
  if (!check) return reportOn(analysis, check, options);

  await loadContracts(check, schema, contracts);
  checkCalls(check, schema);
  const report = reportOn(analysis, check, options);
  const selecting = schema && operationsSelecting(schema, operations);
  for (const { affects } of report.problems) {
    if (affects && selecting) affects.operations = selecting(affects.fields);
  }
  return report;
}

/** Undefined past a limit, where the parser has stopped halfway. */
function checkOf(analysis: Analysis, { tools }: CheckOptions): Check | undefined {
  const isCutShort = analysis.problems.inOrder().some(({ code }) => code === "limit");
  return isCutShort ? undefined : new Check(analysis, tools);
}

function reportOn(analysis: Analysis, check: Check | undefined, options: CheckOptions): Report {
  const { schema, ignore = [] } = options;
  const { sources } = analysis.document;
  const problems = diagnosticsOf(analysis, check ? runRules(check, options) : []);
  if (!check || !schema) return { sources, problems };
  const inSchema = checkWholeSchema(check, schema, {
    patterns: options.access,
    hasIssuer: options.jwtIssuer !== undefined,
  });
  return {
    sources,
    schemaSources: inSchema.sources,
    problems: [...problems, ...inSchema.problems.filter(({ code }) => !ignore.includes(code))],
  };
}

function diagnosticsOf({ problems, document }: Analysis, findings: Finding[]): Diagnostic[] {
  return [...problems.inOrder(), ...findings]
    .sort((a, b) => a.span.source - b.span.source || a.span.start - b.span.start)
    .map((problem) => toDiagnostic(problem, document.sources[problem.span.source]!));
}

function runRules(check: Check, options: CheckOptions): Finding[] {
  for (const rule of RULES) rule(check, options.schema);
  return findingsOf(check, options);
}

function findingsOf(check: Check, { ignore = [] }: CheckOptions): Finding[] {
  const isIgnored = readIgnoreComments(check);
  return [...check.findings.values()].filter(
    ({ code, span }) => !ignore.includes(code) && !isIgnored(code, span),
  );
}

function toDiagnostic(problem: Problem | Finding, source: Source): Diagnostic {
  const { code, message, hint, span } = problem;
  const severity = "severity" in problem ? problem.severity : "error";
  const location = locate(source, span);
  const diagnostic = { severity, code, message, hint, filename: source.filename, location };
  return "affects" in problem ? { ...diagnostic, affects: problem.affects } : diagnostic;
}
