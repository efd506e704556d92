// The checks whose findings stand in the schema's files.
import type { GraphQLSchema, Location } from "graphql";
import { locate, type Source } from "../base/source.js";
import { readAccessRules, type AccessOptions } from "../graphql/access/rules.js";
import { readPolls } from "../graphql/schema/polls.js";
import { unresolvedRootFields, type RootField } from "../graphql/schema/root-fields.js";
import type { Check } from "./check.js";
import type { Report, ReportedProblem } from "./report.js";
import { SEVERITIES, type RuleName } from "./rules.js";

/** A subgraph gets these from its library. */
const FEDERATION_FIELDS = ["_service", "_entities"];

interface SchemaFinding {
  code: RuleName;
  message: string;
  hint?: string;
  place: Location | undefined;
}

/** Its `sources` are the schema's files that the problems point into. */
export function checkWholeSchema(
  check: Check,
  schema: GraphQLSchema,
  access: Omit<AccessOptions, "bridges">,
): Report {
  const findings = [
    ...findUnbridgedFields(check, schema),
    ...findBadPolls(schema),
    ...findBadRules(check, schema, access),
  ];
  const sources = new Map<string, Source>();
  const problems = findings.map(({ place, ...finding }): ReportedProblem => {
    const problem = { severity: SEVERITIES[finding.code], ...finding };
    if (!place) return problem;
    const { name: filename, body: text } = place.source;
    if (!sources.has(filename)) sources.set(filename, { filename, text });
    const span = { source: 0, start: place.start, end: place.end };
    return { ...problem, filename, location: locate(sources.get(filename)!, span) };
  });
  return { sources: [...sources.values()], problems };
}

function findUnbridgedFields(check: Check, schema: GraphQLSchema): SchemaFinding[] {
  if (check.mayLackBlocks) return [];
  return [...unresolvedRootFields(schema), ...unresolvedSubscriptions(schema)]
    .filter(({ coordinate }) => !check.bridges.has(coordinate))
    .filter(({ field }) => !FEDERATION_FIELDS.includes(field.name))
    .map(({ coordinate, field }) => ({
      code: "unbridged-field",
      message: `${coordinate} has no bridge, and fails when it is asked for`,
      hint: `Write bridge ${coordinate}, or remove the field.`,
      place: field.astNode?.name.loc,
    }));
}

function unresolvedSubscriptions(schema: GraphQLSchema): RootField[] {
  const type = schema.getSubscriptionType();
  return Object.values(type?.getFields() ?? {})
    .filter(({ resolve, subscribe }) => !resolve && !subscribe)
    .map((field) => ({ coordinate: `${type!.name}.${field.name}`, field }));
}

function findBadPolls(schema: GraphQLSchema): SchemaFinding[] {
  return readPolls(schema).mistakes.map(({ message, directive }) => ({
    code: "subscription",
    message,
    place: directive.loc,
  }));
}

function findBadRules(check: Check, schema: GraphQLSchema, access: AccessOptions): SchemaFinding[] {
  const bridges = check.mayLackBlocks ? undefined : [...check.bridges.keys()];
  return readAccessRules(schema, { ...access, bridges }).mistakes.map(({ message, nodes }) => ({
    code: "access-rule",
    message,
    place: nodes?.[0]?.loc,
  }));
}
