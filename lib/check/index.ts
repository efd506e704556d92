import type { GraphQLSchema } from "graphql";
import type { Diagnostic } from "../base/diagnostic.js";
import { analyze, type Analysis } from "../parser/index.js";
import type { Problem } from "../parser/problems.js";
import { locate, type Source } from "../base/source.js";
import type { ToolMap } from "../base/tool-types.js";
import { Check, type Finding } from "./check.js";
import { checkDeadWires } from "./dead-wires.js";
import { checkHttpInputs } from "./http-input.js";
import { readIgnoreComments } from "./ignore-comments.js";
import { checkRepeatedCalls } from "./n-plus-one.js";
import { checkNames } from "./names.js";
import { isRuleName } from "./rules.js";
import { checkAgainstSchema } from "./schema.js";
import { checkStandardInputs } from "./standard-inputs.js";
import { checkStrings } from "./strings.js";
import { checkUrls } from "./unencoded-url.js";
import { checkUnusedHandles } from "./unused-handles.js";
import { checkWrites } from "./writes.js";

export interface CheckOptions {
  schema?: GraphQLSchema;
  /** Without them, a name that no block defines is taken for a host function. */
  tools?: ToolMap;
  /** The names of checks to switch off. The parser's errors cannot be. */
  ignore?: readonly string[];
}

/** Every problem of the files as one document, in order of place. No text makes it throw. */
export function checkSources(sources: Source[], options: CheckOptions = {}): Diagnostic[] {
  const analysis = analyze(sources);
  const errors = analysis.problems.inOrder();
  // Past a limit, the parser has stopped halfway.
  const findings = errors.some(({ code }) => code === "limit") ? [] : runRules(analysis, options);
  return [...errors, ...findings]
    .sort((a, b) => a.span.source - b.span.source || a.span.start - b.span.start)
    .map((problem) => toDiagnostic(problem, analysis.document.sources[problem.span.source]!));
}

/** For a server, which starts whatever the checks find: all of that, as warnings. */
export function findWarnings(sources: Source[], options: CheckOptions = {}): Diagnostic[] {
  return checkSources(sources, options)
    .filter(({ code }) => isRuleName(code))
    .map((diagnostic) => ({ ...diagnostic, severity: "warning" }));
}

function runRules(analysis: Analysis, { schema, tools, ignore = [] }: CheckOptions): Finding[] {
  const check = new Check(analysis, tools);
  checkNames(check);
  checkStandardInputs(check);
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
