// The one check whose findings stand in the schema's files.
import type { GraphQLSchema } from "graphql";
import { locate, type Source } from "../base/source.js";
import { unresolvedRootFields } from "../graphql/root-fields.js";
import type { Check } from "./check.js";
import type { Report, ReportedProblem } from "./report.js";
import { SEVERITIES } from "./rules.js";

/** A subgraph gets these from its library. */
const FEDERATION_FIELDS = ["_service", "_entities"];

/** Its `sources` are the schema's files that the problems point into. */
export function checkRootFields(check: Check, schema: GraphQLSchema): Report {
  const sources = new Map<string, Source>();
  const problems: ReportedProblem[] = [];
  for (const { coordinate, field } of check.mayLackBlocks ? [] : unresolvedRootFields(schema)) {
    if (check.bridges.has(coordinate) || FEDERATION_FIELDS.includes(field.name)) continue;
    const problem: ReportedProblem = {
      severity: SEVERITIES["unbridged-field"],
      code: "unbridged-field",
      message: `${coordinate} has no bridge, and fails when it is asked for`,
      hint: `Write bridge ${coordinate}, or remove the field.`,
    };
    problems.push(problem);

    const place = field.astNode?.name.loc;
    if (!place) continue;
    const { name: filename, body: text } = place.source;
    if (!sources.has(filename)) sources.set(filename, { filename, text });
    const span = { source: 0, start: place.start, end: place.end };
    problem.filename = filename;
    problem.location = locate(sources.get(filename)!, span);
  }
  return { sources: [...sources.values()], problems };
}
