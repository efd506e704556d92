import { MAX_NESTING } from "../../base/limits.js";
import { reference } from "../../graph/edges.js";
import type { CallNode, Expression } from "../../graph/model.js";
import { spellToolName } from "../names.js";
import { circularDependency, nestedTooDeeply } from "../problems.js";
import type { ToolBlock, ToolName } from "../syntax.js";
import { declareBody } from "./body.js";
import { FRAGMENT, type GraphBuilder } from "./builder.js";
import { recoverWith } from "./errors.js";
import { Handles, type CallableHandle } from "./handles.js";
import { mergeLayers } from "./layers.js";
import { cacheName, refuse, type Invocation, type Site, type ToolLayer } from "./site.js";
import { Wires, type LayerPart } from "./wires.js";

/** Adds the call of a tool handle, or of one pipe or call. */
export function addCall(handle: CallableHandle, invocation?: Invocation): Expression {
  const { builder, scope, group } = invocation?.site ?? handle.site;
  const { name, span: declaredAt } = handle.declaration;
  const span = invocation?.span ?? declaredAt;

  const blocks = ancestryOf(handle.site, name);
  const layers: ToolLayer[] = [];
  for (const block of blocks) layers.push(layerOf(builder, block, layers.at(-1)));

  const fromBridge = handle.site.block.kind !== "tool";
  const untrusted = blocks.length > 0 ? "block" : "bare";
  const distrustWholeObject = (part: LayerPart): LayerPart =>
    part.path.length === 0 ? { ...part, untrusted } : part;
  const parts = mergeLayers([
    ...layers.map(({ block }) => block.wires.parts),
    fromBridge ? handle.wires.parts.map(distrustWholeObject) : handle.wires.parts,
    invocation?.parts ?? [],
  ]);
  builder.grow(parts.length * FRAGMENT);

  const fn = blocks[0]?.base ?? name;
  const call: CallNode = {
    kind: "call",
    label: handle.wires.label,
    tool: spellToolName(name),
    fn: spellToolName(fn),
    input: { kind: "object", parts },
    scope,
    group,
    span,
  };
  const onError = layers.findLast(({ block }) => block.onError !== undefined)?.block.onError;
  if (typeof onError === "number") call.onError = reference(onError);
  if (invocation) call.isInline = true;
  if (invocation?.pipedInto) call.pipedInto = invocation.pipedInto;
  const named = invocation?.parts.map(({ path }) => path).filter((path) => path !== call.pipedInto);
  if (named?.length) call.arguments = named;
  if (handle.declaration.memoize) {
    call.cache = cacheName(handle.site, declaredAt);
  } else if (handle.site.block.servesToolBlock && scope === 0) {
    // One GraphQL request runs many bridges, and they should share a tool block's login.
    call.cache = cacheName(handle.site, span);
  }
  const id = builder.addNode(call);
  return typeof onError === "object" ? recoverWith(onError, id, call) : reference(id);
}

/** The tool blocks behind a name, starting with the one that names a host function. */
function ancestryOf(site: Site, name: ToolName): ToolBlock[] {
  const { callables, problems, lowered } = site.builder.program;
  const blocks: ToolBlock[] = [];
  for (let next = name; callables.has(next.text); next = blocks.at(-1)!.base) {
    const block = callables.get(next.text)!;
    if (block.kind === "define") {
      refuse(site, `A tool cannot extend the define "${next.text}"`, next.span);
      break;
    }
    if (blocks.includes(block)) {
      const names = [...blocks.slice(blocks.indexOf(block)), block].map(({ name }) => name.text);
      const hint =
        "A tool block cannot extend itself, nor have the name of the function that it calls.";
      problems.report(circularDependency(names, next.span, hint));
      break;
    }
    if (blocks.length >= MAX_NESTING) throw nestedTooDeeply(next.span);
    blocks.push(block);
    lowered.add(block);
  }
  return blocks.reverse();
}

function layerOf(builder: GraphBuilder, syntax: ToolBlock, parent?: ToolLayer): ToolLayer {
  const known = builder.toolLayers.get(syntax);
  if (known) return known;

  const wires = new Wires(syntax.name.text, "argument", 0);
  const layer: ToolLayer = {
    block: { kind: "tool", wires, defines: [], cachePrefix: "", servesToolBlock: true },
    handles: new Handles(builder.program.problems, parent?.handles),
  };
  builder.toolLayers.set(syntax, layer);

  const group = builder.addGroup({ kind: "tool", label: syntax.name.text });
  const site: Site = { ...layer, builder, scope: 0, group, target: { wires, path: [] }, loops: 0 };
  builder.later(declareBody(site, syntax.body?.statements ?? []));
  return layer;
}
