// Decides what a caller may see of an operation, before anything of it is planned.
import type { GraphQLSchema } from "graphql";
import { isThenable, type Fields } from "../../base/values.js";
import { Grant } from "../../graphql/access/grant.js";
import { readAccessRules, type Rule } from "../../graphql/access/rules.js";
import { entitiesOf } from "../../graphql/schema/federation.js";
import { lookupOf } from "../../graphql/schema/special-bridges.js";
import { appliesTo } from "../../graphql/selecting/query.js";
import { coordinateOf, type SelectedField } from "../../graphql/selecting/selected-fields.js";
import type { Alternatives } from "../../settings/access.js";
import { BySelection } from "../by-selection.js";
import type { Operation, Step } from "../operation.js";
import type { GatewayParts } from "../parts.js";
import { Policies } from "./policies.js";

type Rules = ReadonlyMap<string, Rule>;

/** A selected field that has a rule, or has one somewhere beneath it. */
interface Gate {
  rule: Rule | undefined;
  inner: Gate[];
}

interface Gates {
  roots: Gate[];
  /** All that stand anywhere among them. */
  rules: Rule[];
}

/** Undefined for a schema that has no rule. */
export function decideAccess(
  parts: GatewayParts,
  schema: GraphQLSchema,
): Step<Operation> | undefined {
  const rules = rulesOf(parts);
  if (rules.size === 0) return undefined;
  const gatesOf = new BySelection(schema, (roots) => findGates(roots, rules, schema));
  const policies = new Policies(parts);

  return (operation) => {
    const gates = gatesOf.for(operation);
    const { auth } = operation.context;
    // It would pass for a caller, whatever it came to.
    if (isThenable(auth)) throw new Error("`context` gave a promise as `auth`. Await it first");
    const candidates = auth ? gates.rules.filter((rule) => hasScopes(auth as Fields, rule)) : [];
    function grant(passed: Rule[]): void {
      operation.needsToken = gates.rules.length > 0;
      operation.grant = new Grant(rules, passed, passed.length < gates.rules.length);
    }
    if (candidates.every((rule) => rule.policies.length === 0)) return grant(candidates);
    const passes = (rule: Rule): Promise<boolean> => policies.pass(rule.policies, operation);
    return passGates(gates.roots, candidates, passes).then(grant);
  };
}

export function rulesOf({
  schema,
  settings,
  document,
}: Pick<GatewayParts, "schema" | "settings" | "document">): Rules {
  const { rules, mistakes } = readAccessRules(schema, {
    hasIssuer: Boolean(settings.jwtIssuer?.length),
    patterns: settings.access,
    bridges: typeof document === "function" ? undefined : Object.keys(document.operations),
  });
  if (mistakes.length > 0) throw new Error(mistakes.join("\n\n"));
  return rules;
}

function findGates(selected: SelectedField[], rules: Rules, schema: GraphQLSchema): Gates {
  const found = new Map<SelectedField[], Gate[]>();
  const met = new Set<Rule>();

  function gatesAmong(fields: SelectedField[]): Gate[] {
    if (!found.has(fields)) found.set(fields, fields.flatMap(gateOf));
    return found.get(fields)!;
  }
  function gateOf(selection: SelectedField): Gate | [] {
    const { field, inner } = selection;
    const rule = rules.get(coordinateOf(selection));
    if (rule) met.add(rule);
    const gate = { rule, inner: gatesAmong(inner) };
    if (field?.name === "_entities") gate.inner = [...gate.inner, ...lookupGates(selection)];
    return rule || gate.inner.length > 0 ? gate : [];
  }
  /** For the entities of which only `__typename` is asked, so that no field brings in a rule. */
  function lookupGates({ node, query }: SelectedField): Gate[] {
    return entitiesOf(schema).flatMap((type) => {
      const rule = rules.get(lookupOf(type.name));
      if (!rule) return [];
      const nodes = query.collect([node.selectionSet], appliesTo(schema, type));
      if (nodes.length === 0 || nodes.some(({ name }) => name.value !== "__typename")) return [];
      met.add(rule);
      return { rule, inner: [] };
    });
  }
  return { roots: gatesAmong(selected), rules: [...met] };
}

/** From the root down, so that no policy runs for what lies beneath a denied field. */
async function passGates(
  roots: Gate[],
  candidates: Rule[],
  passes: (rule: Rule) => Promise<boolean>,
): Promise<Rule[]> {
  const passed = new Set<Rule>();
  const entered = new Set<Gate[]>();

  async function enter(gates: Gate[]): Promise<void> {
    if (entered.has(gates)) return;
    entered.add(gates);
    await Promise.all(gates.map(tryGate));
  }
  async function tryGate({ rule, inner }: Gate): Promise<void> {
    if (rule && !(candidates.includes(rule) && (await passes(rule)))) return;
    if (rule) passed.add(rule);
    await enter(inner);
  }
  await enter(roots);
  return [...passed];
}

function hasScopes({ scope, scp }: Fields, rule: Rule): boolean {
  if (rule.scopes.length === 0) return true;
  const held = [scope, scp].flatMap((claim) =>
    typeof claim === "string" ? claim.split(" ") : claim,
  );
  const isMet = (alternatives: Alternatives): boolean =>
    alternatives.some((group) => group.every((name) => held.includes(name)));
  return rule.scopes.every(isMet);
}
