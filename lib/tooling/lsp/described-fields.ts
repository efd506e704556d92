// The parameters or result fields that a description has for one step of a path. The step gets a
// key that nothing else has, and is then looked for in what the checker makes of the block.
import { CompletionItemKind } from "vscode-languageserver";
import type { DescribedCall } from "../../check/contracts/contracts.js";
import { either, itemsOf, objectsIn, Pairs } from "../../check/contracts/data-types.js";
import { recordOf, typeAt } from "../../check/contracts/data-types.js";
import type { DataField, DataType, Endpoint, Form } from "../../check/contracts/model.js";
import type { ObjectForm } from "../../check/contracts/model.js";
import type { Shapes } from "../../check/shapes.js";
import { expressionsWithin } from "../../graph/edges.js";
import type { Block, Wire } from "../../parser/syntax.js";
import { CONFIGURATION_FIELDS, isRead } from "../../upstream/request.js";
import type { Declarations } from "./declarations.js";
import { describeBlock, namesDescription } from "./described-block.js";
import { distinct, named, remarksOn, type Entity } from "./entity.js";
import type { Mention, Slot } from "./mention.js";

/** A tool that respells keys changes it, and then we rightly offer none of the upstream's. */
const MARK = "the Caret_is here";
const MAX_LISTED_VALUES = 8;

export async function withDescribedFields(
  declarations: Declarations,
  mention: Mention,
): Promise<Mention> {
  const { block, slot } = mention;
  if (!block || !slot || !namesDescription(declarations)) return mention;

  const graphs = await describeBlock(declarations, marked(block, slot));
  const owners = graphs.flatMap(({ shapes, calls }) => [
    ...ownersOfRead(shapes),
    ...calls().flatMap((call) => ownersOfWire(call, shapes)),
  ]);
  const fields = owners.flatMap((owner) => [...owner.fields()]);
  const described = distinct(fields.map(([name, field]) => entityOf(name, field))).map((it) => {
    const documentation = it.documentation ?? named(mention.choices, it.name)?.documentation;
    return { ...it, documentation };
  });
  // After a dot, such a name would read as several steps.
  const writable = described.filter(({ name }) => !/[.@]/.test(name));
  const isHandle = slot.call?.source?.kind === "path" && mention.entity !== undefined;
  return {
    ...mention,
    entity: (isHandle ? undefined : named(described, String(slot.step.key))) ?? mention.entity,
    choices: distinct([...writable, ...mention.choices]),
  };
}

function marked(original: Block, place: Slot): Block {
  const [block, { step, call, target }] = structuredClone([original, place] as const);
  step.key = MARK;
  if (call && target) {
    const { span } = target;
    const value: Wire["value"] = { kind: "literal", value: true, span };
    call.wires.push({ kind: "wire", target, operator: "=", value, span });
    call.source = undefined;
  }
  return block;
}

function ownersOfRead(shapes: Shapes): ObjectForm[] {
  const types = [...expressionsWithin(shapes.graph.nodes)].map((it): DataType => {
    if (it.kind !== "path" || !it.keys.includes(MARK)) return [];
    return typeAt(shapes.types.of(it.base), it.keys.slice(0, it.keys.indexOf(MARK)));
  });
  return objectsIn(either(types)).filter(({ name }) => name !== undefined);
}

/** Walks what the call sends beside what its endpoints take, as far as the mark. */
function ownersOfWire({ call, endpoints }: DescribedCall, shapes: Shapes): ObjectForm[] {
  const entered = new Pairs<Form, Form>();
  function search(sent: DataType, taken: DataType): ObjectForm[] {
    const fresh = sent.filter((form) => taken.filter((it) => entered.add(form, it)).length > 0);
    return fresh.flatMap((form) => {
      if (form.kind === "list") return search(form.items(), itemsOf(taken));
      if (form.kind !== "object") return [];
      if (form.fields().has(MARK)) return objectsIn(taken);
      return [...form.fields()].flatMap(([name, it]) => search(it.type(), typeAt(taken, [name])));
    });
  }

  const sent = [shapes.types.ofParts(call.parts)];
  return endpoints.flatMap((endpoint) => {
    const { query, headers, body = [] } = endpoint.request();
    const http = [recordOf({ query: [query], body })];
    const settings = recordOf({ http, headers: [headers] });
    // The settings themselves are explained elsewhere.
    const inSettings = search(sent, [settings]).filter((it) => it !== settings && it !== http[0]);
    return [...search(sent, dataFieldsOf(endpoint)), ...inSettings];
  });
}

/** A field that has the name of a setting can only be wired under `http`. */
function dataFieldsOf(endpoint: Endpoint): ObjectForm[] {
  const { query, body = [] } = endpoint.request();
  return (isRead(endpoint.method) ? [query] : objectsIn(body)).map((form) => {
    const fields = new Map(form.fields());
    for (const name of CONFIGURATION_FIELDS) fields.delete(name);
    return { kind: "object", fields: () => fields };
  });
}

function entityOf(name: string, field: DataField): Entity {
  const signature = `${name}: ${spell(field.type())}${field.isRequired ? " (required)" : ""}`;
  return { name, kind: CompletionItemKind.Field, signature, ...remarksOn(field) };
}

/** A list may hold itself, so only the outermost says what it holds. */
function spell(type: DataType, isItem = false): string {
  const words = type.map((form) => {
    if (form.kind === "list") return isItem ? "list" : `list of ${spell(form.items(), true)}`;
    if (form.kind === "any") return "any";
    // What has no name of its own is named by a phrase.
    if (form.kind === "object") return form.name?.match(/^\S+$/)?.[0] ?? "object";
    const { values = [] } = form;
    const isListed = values.length > 0 && values.length <= MAX_LISTED_VALUES;
    return isListed ? values.map((it) => JSON.stringify(it)).join(" | ") : (form.type ?? "scalar");
  });
  return [...new Set(words)].join(" | ") || "null";
}
