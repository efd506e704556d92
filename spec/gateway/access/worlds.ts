// Generates a schema with rules, its bridges, queries and callers. Each value names its field, and
// comes from a call of its own.
import fc from "fast-check";
import { bridge, link } from "./support.js";

export const OBJECTS = ["A", "B", "C"];
const LEAVES = { name: "String", note: "String", code: "Code", level: "Level" };
const COMPOSITES = [...OBJECTS, "Node", "Named", "Any"];
const GROUPS = [[["x"]], [["y"]], [["x", "y"]], [["x"], ["y"]], [["x", "y"], ["z"]]];
const PATTERNS = ["Query.*", "Query.n*", "A.*", "*.name", "*.n*e", "Node.code", "B.next", "*.one"];

export const worlds = fc.gen().map((generate) => {
  const below = (count) => generate(fc.noBias, fc.nat(count - 1));
  const dice = {
    pick: (items) => items[below(items.length)],
    oneIn: (count) => below(count) === count - 1,
    some: (least, most, make) => Array.from({ length: least + below(most - least + 1) }, make),
  };
  return () => makeWorld(dice);
});

function makeWorld(dice) {
  const { pick, oneIn, some } = dice;
  const world = { isSubgraph: oneIn(8), hasIssuer: oneIn(2), importsGuards: oneIn(2) };
  const guard = () =>
    pick([
      () => "authenticated",
      () => ({ scopes: pick(GROUPS) }),
      () => ({ policies: pick(GROUPS) }),
    ])();
  const guards = (odds) => (oneIn(odds) ? some(1, world.isSubgraph ? 1 : 2, guard) : []);

  // Federation refuses its own guards on an interface.
  const bare = world.isSubgraph && world.importsGuards ? ["Any", "Node", "Named"] : ["Any"];
  const isGuardable = (name) => !bare.includes(name);

  const interfaces = {
    A: ["Node", "Named"],
    B: pick([["Named"], ["Node", "Named"]]),
    C: [],
    Node: ["Named"],
  };
  const types = (world.types = {});
  for (const name of ["Query", ...COMPOSITES, "Code", "Level"]) {
    types[name] = {
      interfaces: interfaces[name] ?? [],
      guards: isGuardable(name) ? guards(9) : [],
      fields: {},
    };
  }

  const required = pick([undefined, "note", "level"]);
  const shapes = Object.entries(LEAVES).map(([name, type]) => ({
    name,
    type,
    isRequired: name === required,
  }));
  shapes.push(
    { name: "next", type: pick(COMPOSITES) },
    { name: "many", type: pick(COMPOSITES), isList: true },
  );
  const rootShapes = [...shapes, { name: "one", type: pick(COMPOSITES) }];
  const owned = {
    Query: rootShapes,
    A: shapes,
    B: shapes,
    C: shapes,
    Node: shapes.slice(0, 5),
    Named: shapes.slice(0, 1),
  };
  for (const [owner, ownShapes] of Object.entries(owned)) {
    for (const shape of ownShapes) {
      const isLeaf = shape.name in LEAVES;
      types[owner].fields[shape.name] = {
        ...shape,
        guards: isGuardable(owner) ? guards(7) : [],
        isPublic: owner === "Query" && oneIn(2),
        hasBridge: owner === "Query" || !isLeaf || oneIn(3),
        gives: isLeaf ? undefined : pick(membersOf(world, shape.type)),
      };
    }
  }
  const patterns = [...PATTERNS, ...(world.isSubgraph ? ["Query._entities"] : [])];
  world.access = Object.fromEntries(
    some(0, 2, () => [pick(patterns), oneIn(2) ? "public" : guard()]),
  );

  const verdict = () => pick([true, true, true, false, "true", 1, undefined]);
  const claims = () => {
    const held = ["x", "y", "z", "xy"].filter(() => !oneIn(3));
    const scopes = pick([{ scope: held.join(" ") }, { scp: held }, { scp: held.join(" ") }, {}]);
    return { ...scopes, x: verdict(), y: verdict(), z: verdict() };
  };
  world.queries = some(2, 2, () => makeQuery(world, dice));
  world.turns = some(5, 7, () => ({
    claims: oneIn(4) ? undefined : claims(),
    variables: { p: oneIn(2), q: pick([true, false, undefined]) },
  }));
  return world;
}

export function membersOf({ types }, name) {
  if (name === "Any" || name === "_Entity") return OBJECTS;
  if (name === "Query") return [name];
  return OBJECTS.filter((it) => it === name || types[it].interfaces.includes(name));
}

function makeQuery(world, { pick, oneIn, some }) {
  const fragments = [];
  const condition = () =>
    oneIn(5) ? pick(["@skip(if: $p)", "@include(if: $q)", "@skip(if: $q)"]) : "";
  const setOf = (type, depth) => `{ ${some(1, 3, () => selectionOf(type, depth)).join(" ")} }`;

  function selectionOf(type, depth) {
    const fields = Object.values(world.types[type]?.fields ?? {}).filter(
      (it) => depth > 0 || !it.gives,
    );
    if (oneIn(12) || (fields.length === 0 && depth < 0)) return "__typename";
    if (fields.length === 0 || (depth > 0 && oneIn(4))) return fragmentIn(type, depth - 1);
    const { name, gives, type: result } = pick([...fields, ...fields.filter((it) => it.gives)]);
    const alias = oneIn(4) ? `${name}2:` : "";
    return `${alias} ${name} ${condition()} ${gives ? setOf(result, depth - 1) : ""}`;
  }
  function fragmentIn(type, depth) {
    const members = membersOf(world, type);
    const overlaps = (other) => membersOf(world, other).some((it) => members.includes(it));
    const on = pick(["Query", ...COMPOSITES].filter(overlaps));
    if (oneIn(2)) return `... on ${on} ${condition()} ${setOf(on, depth)}`;
    const earlier = fragments.find((it) => it.on === on);
    if (earlier && oneIn(2)) return `...${earlier.name} ${condition()}`;
    const set = setOf(on, depth);
    fragments.push({ name: `F${fragments.length}`, on, set });
    return `...${fragments.at(-1).name} ${condition()}`;
  }

  const roots = some(1, 4, () => selectionOf("Query", 3));
  if (world.isSubgraph) {
    const keys = OBJECTS.map((name) => `{ __typename: "${name}", id: "1" }`);
    roots.push(`_entities(representations: [${keys}]) ${setOf("_Entity", 3)}`);
  }
  const definitions = fragments.map(({ name, on, set }) => `fragment ${name} on ${on} ${set}`);
  const usesBoth = "used: __typename @skip(if: $p) @include(if: $q)";
  return `query ($p: Boolean!, $q: Boolean = true) { ${usesBoth} ${roots.join(" ")} } ${definitions.join(" ")}`;
}

function directiveOf(guard) {
  if (guard === "authenticated") return "@authenticated";
  if (guard.scopes) return `@requiresScopes(scopes: ${JSON.stringify(guard.scopes)})`;
  return `@policy(policies: ${JSON.stringify(guard.policies)})`;
}

/** With `isPlain`, the same types with no directive. */
export function schemaOf({ types, isSubgraph, importsGuards }, { isPlain = false } = {}) {
  const marks = ({ guards, isPublic }) =>
    isPlain ? "" : [...guards.map(directiveOf), isPublic ? "@public" : ""].join(" ");
  function fieldOf(field) {
    const type = field.isList ? `[${field.type}]` : field.type;
    return `${field.name}: ${type}${field.isRequired ? "!" : ""} ${marks(field)}`;
  }
  function ownerOf(name) {
    const { interfaces, fields } = types[name];
    const isEntity = OBJECTS.includes(name);
    const kind = isEntity || name === "Query" ? "type" : "interface";
    const bases = interfaces.length > 0 ? `implements ${interfaces.join(" & ")}` : "";
    const key = isEntity && isSubgraph && !isPlain ? '@key(fields: "id")' : "";
    const lines = [isEntity ? "id: ID" : "", ...Object.values(fields).map(fieldOf)];
    return `${kind} ${name} ${bases} ${key} ${marks(types[name])} { ${lines.join(", ")} }`;
  }
  const imports = importsGuards
    ? '"@key", "@authenticated", "@requiresScopes", "@policy"'
    : '"@key"';
  const federation = isPlain
    ? "scalar _Any union _Entity = A | B | C extend type Query { _entities(representations: [_Any!]!): [_Entity]! }"
    : link(imports);
  return [
    isSubgraph ? federation : "",
    `scalar Code ${marks(types.Code)}`,
    `enum Level ${marks(types.Level)} { HIGH }`,
    "union Any = A | B | C",
    ...["Query", "Node", "Named", ...OBJECTS].map(ownerOf),
  ].join("\n");
}

export const valueOf = (owner, name) => (name === "level" ? "HIGH" : `${owner}.${name}`);

/** A call is labelled with its bridge, and with the field that it fills if that has no bridge. */
export function bridgesOf({ types, isSubgraph }) {
  function objectBridge(name, type, isList) {
    const wired = Object.values(types[type].fields).filter((it) => !it.hasBridge);
    const members = wired.map((it) => `${it.name}: ${it.name}Call.value`);
    const object = `{ ${[`__typename: "${type}"`, ...members].join(", ")} }`;
    return bridge(
      name,
      ...wired.map((it) => `with probe as ${it.name}Call`),
      ...wired.flatMap((it) => [
        `${it.name}Call.label = "${name}/${it.name}"`,
        `${it.name}Call.value = "${valueOf(type, it.name)}"`,
      ]),
      `o <- ${isList ? `[${object}, ${object}]` : object}`,
    );
  }
  function fieldBridge(owner, { name, gives, isList }) {
    if (gives) return objectBridge(`${owner}.${name}`, gives, isList);
    const wires = [`p.label = "${owner}.${name}"`, `p.value = "${valueOf(owner, name)}"`];
    return bridge(`${owner}.${name}`, "with probe as p", ...wires, "o <- p.value");
  }
  return [
    ...["Query", ...OBJECTS].flatMap((owner) =>
      Object.values(types[owner].fields)
        .filter((field) => field.hasBridge)
        .map((field) => fieldBridge(owner, field)),
    ),
    ...(isSubgraph ? OBJECTS : []).map((it) => objectBridge(`${it}.__resolveReference`, it)),
    ...["x", "y", "z"].map((it) =>
      bridge(`__Policy.${it}`, "with context as c", `o <- c.auth.${it}`),
    ),
  ];
}
