// What the manual promises a caller, worked out with graphql-js and with nothing from lib/.
import { executeSync, GraphQLError } from "graphql";
import { collectFields } from "graphql/execution/collectFields.js";
import { DENIED } from "./support.js";
import { membersOf, valueOf } from "./worlds.js";

const ENTITIES = { type: "_Entity", guards: [] };

const fieldOf = ({ types }, owner, name) => types[owner].fields[name] ?? ENTITIES;

function fits(pattern, coordinate) {
  return new RegExp(`^${pattern.replace(".", "[.]").replaceAll("*", "[^.]*")}$`).test(coordinate);
}

function passes(guard, claims) {
  if (!claims) return false;
  if (guard === "authenticated") return true;
  const scopes = claims.scope ?? claims.scp ?? [];
  const held = Array.isArray(scopes) ? scopes : scopes.split(" ");
  const isMet = (name) => (guard.scopes ? held.includes(name) : claims[name] === true);
  return (guard.scopes ?? guard.policies).some((group) => group.every(isMet));
}

function maySee(world, claims, owner, name) {
  const { types, access, hasIssuer, isSubgraph, importsGuards } = world;
  const lineOf = (type) => (types[type] ? [type, ...types[type].interfaces] : []);
  const field = fieldOf(world, owner, name);
  const declarers = lineOf(owner).filter((it) => it === owner || types[it].fields[name]);

  const directives = [
    ...declarers.flatMap((it) => fieldOf(world, it, name).guards),
    ...[...lineOf(owner), ...lineOf(field.type)].flatMap((it) => types[it].guards),
  ];
  const settings = Object.entries(access)
    .filter(([pattern]) => declarers.some((it) => fits(pattern, `${it}.${name}`)))
    .map(([, setting]) => setting);
  const isPublic = field.isPublic || settings.includes("public");
  const isLeftToRouter = isSubgraph && importsGuards && !hasIssuer;
  return [
    ...(isLeftToRouter ? [] : directives),
    ...settings.filter((it) => it !== "public"),
    ...(hasIssuer && owner === "Query" && !isPublic ? ["authenticated"] : []),
  ].every((guard) => passes(guard, claims));
}

/** The unguarded answer, with an error in place of each field that is denied. */
export function expectedAnswer(world, schema, document, { claims, variables }) {
  function fieldResolver(_, { representations }, __, { parentType, fieldName }) {
    if (!maySee(world, claims, parentType.name, fieldName)) {
      throw new GraphQLError("Denied", { extensions: { code: DENIED } });
    }
    if (representations) return representations;
    const { gives, isList } = fieldOf(world, parentType.name, fieldName);
    if (!gives) return valueOf(parentType.name, fieldName);
    return isList ? [{ __typename: gives }, { __typename: gives }] : { __typename: gives };
  }
  const result = executeSync({ schema, document, variableValues: variables, fieldResolver });
  return JSON.parse(JSON.stringify(result));
}

/** The labels of the calls that some field, which is selected and not denied, may need. */
export function neededCalls(world, schema, document, { claims, variables }) {
  const [operation, ...rest] = document.definitions;
  const fragments = Object.fromEntries(rest.map((it) => [it.name.value, it]));
  const values = { q: true, ...variables };
  const labels = new Set();

  function walk(type, set, bridge) {
    for (const owner of membersOf(world, type)) {
      const nodes = collectFields(schema, fragments, values, schema.getType(owner), set).values();
      const supplier = type === "_Entity" ? `${owner}.__resolveReference` : bridge;
      for (const node of [...nodes].flat()) {
        const name = node.name.value;
        if (name === "__typename" || !maySee(world, claims, owner, name)) continue;
        const field = fieldOf(world, owner, name);
        labels.add(field.hasBridge ? `${owner}.${name}` : `${supplier}/${name}`);
        if (node.selectionSet) walk(field.type, node.selectionSet, `${owner}.${name}`);
      }
    }
  }
  walk("Query", operation.selectionSet);
  return labels;
}
