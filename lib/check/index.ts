import type { GraphQLSchema } from "graphql";
import type { Diagnostic } from "../base/diagnostic.js";
import { analyze, type Analysis } from "../parser/index.js";
import type { Problem } from "../parser/problems.js";
import { locate, type Source } from "../base/source.js";
import type { ToolMap } from "../base/tool-types.js";
import type { Settings } from "../settings/model.js";
import { Check, type Finding } from "./check.js";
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

export interface CheckOptions extends Pick<Settings, "access" | "jwtIssuer"> {
  schema?: GraphQLSchema;
  /** Without them, a name that no block defines is taken for a host function. */
  tools?: ToolMap;
  /** The names of checks to switch off. The parser's errors cannot be. */
  ignore?: readonly string[];
}

/** Every problem of the files as one document, in order of place. No text makes it throw. */
export function checkSources(sources: Source[], options: CheckOptions = {}): Diagnostic[] {
  return checkAnalysis(analyze(sources), options).problems;
}

/** The same for files that are all of a gateway, so that what they leave out counts too. */
export function checkGateway(sources: Source[], options: CheckOptions = {}): Report {
  const { schema, ignore = [] } = options;
  const { check, problems } = checkAnalysis(analyze(sources), options);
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

function checkAnalysis(
  analysis: Analysis,
  options: CheckOptions,
): { check: Check | undefined; problems: Diagnostic[] } {
  const errors = analysis.problems.inOrder();
  // Past a limit, the parser has stopped halfway.
  const isCutShort = errors.some(({ code }) => code === "limit");
  const check = isCutShort ? undefined : new Check(analysis, options.tools);
  const findings = check ? runRules(check, options) : [];
  const problems = [...errors, ...findings]
    .sort((a, b) => a.span.source - b.span.source || a.span.start - b.span.start)
    .map((problem) => toDiagnostic(problem, analysis.document.sources[problem.span.source]!));
  return { check, problems };
}

function runRules(check: Check, { schema, ignore = [] }: CheckOptions): Finding[] {
  checkNames(check);
  checkStandardInputs(check);
  checkResponses(check);
  checkWrites(check, schema);
  checkUnusedHandles(check);
  checkDeadWires(check);
  checkStrings(check);
  checkUrls(check, schema);
  checkRepeatedCalls(check, schema);
  checkHttpInputs(check, schema);
  if (schema) checkAgainstSchema(check, schema);

  const isIgnored = readIgnoreComments(check);
  return [...check.findings.values()].filter(
    ({ code, span }) => !ignore.includes(code) && !isIgnored(code, span),
  );
}

function toDiagnostic(problem: Problem | Finding, source: Source): Diagnostic {
  const { code, message, hint, span } = problem;
  const severity = "severity" in problem ? problem.severity : "error";
  const location = locate(source, span);
  return { severity, code, message, hint, filename: source.filename, location };
}
