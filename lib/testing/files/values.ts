// YAML's values, each with its place. A bare word is a number, a Boolean or null only if it is one
// in JSON, so `no`, `08` and `2026-01-31` are text.
import { isAlias, isMap, isScalar, isSeq, type Node as YamlNode, type Scalar } from "yaml";
import type { Source, Span } from "../../base/source.js";
import { defineField, hasFields, type Fields } from "../../base/values.js";
import type { YamlFile } from "../../node/yaml-file.js";

/** Aliases of aliases can stand for any number of values. */
const MAX_VALUES = 5_000_000;
const JSON_WORD = /^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?)$/;

export interface Place {
  source: Source;
  start: number;
  end: number;
}

export interface Located<T = unknown> extends Place {
  value: T;
  /** Of a scalar, as it is written. */
  text?: string;
  /** Of a list or a map. */
  members?: Map<string, Located>;
  /** Of a member of a map. */
  key?: Place;
  node: YamlNode | null;
  /** How many values it stands for. */
  size: number;
}

export function placeOf({ source, start, end }: Span, sources: readonly Source[]): Place {
  return { source: sources[source]!, start, end };
}

/** The member at these keys, or else the innermost one on the way to it. */
export function nearest(outer: Located, keys: readonly (string | number)[]): Located {
  const inner = keys.length > 0 ? outer.members?.get(String(keys[0])) : undefined;
  return inner ? nearest(inner, keys.slice(1)) : outer;
}

/** For a file that was parsed with the failsafe schema, in which every scalar is text. */
export function locatedValuesOf(file: YamlFile): Located {
  const anchors = new Map<string, Located>();

  function rangeOf(node: YamlNode | null, around: Place): Place {
    const [start = around.start, end = around.end] = node?.range ?? [];
    return { source: file.source, start, end };
  }

  function read(node: YamlNode | null, around: Place): Located {
    const place = rangeOf(node, around);
    const refuse = (message: string): Error => file.mistake(message, [place.start, place.end]);
    if (isAlias(node)) {
      const anchored = anchors.get(node.source);
      if (!anchored) throw refuse(`No anchor &${node.source} stands before this alias.`);
      return anchored;
    }
    let found: Located = { ...place, node, size: 1, value: null };
    if (isScalar(node)) found = { ...found, value: valueOf(node), text: String(node.value ?? "") };
    if (isSeq<YamlNode | null>(node)) {
      const items = node.items.map((item) => read(item, place));
      const members = new Map(items.map((item, index) => [String(index), item]));
      const values = items.map(({ value }) => value);
      found = holding(found, members, values);
    }
    if (isMap<YamlNode, YamlNode | null>(node)) {
      const members = new Map<string, Located>();
      for (const { key, value } of node.items) addMember(members, key, value, place);
      const fields: Fields = {};
      for (const [name, { value }] of members) defineField(fields, name, value);
      found = holding(found, members, fields);
    }
    if (found.size > MAX_VALUES) throw refuse(`This stands for over ${MAX_VALUES} values.`);
    if (node?.anchor) anchors.set(node.anchor, found);
    return found;
  }

  function addMember(
    members: Map<string, Located>,
    name: YamlNode,
    value: YamlNode | null,
    around: Place,
  ): void {
    const key = read(name, around);
    if (key.text === undefined) throw file.mistake("A key must be text.", [key.start, key.end]);
    const member = read(value, key);
    const isMerge = key.text === "<<" && (name as Scalar).type === "PLAIN";
    if (!isMerge) return void members.set(key.text, { ...member, key });
    const maps = Array.isArray(member.value) ? [...member.members!.values()] : [member];
    const other = maps.find((map) => !hasFields(map.value));
    if (other) {
      const message = "<< merges keys with values. To name an anchor, put * before it.";
      throw file.mistake(message, [other.start, other.end]);
    }
    for (const [inner, merged] of maps.flatMap((map) => [...map.members!])) {
      if (!members.has(inner)) members.set(inner, merged);
    }
  }

  return read(file.document.contents, { source: file.source, start: 0, end: 0 });
}

function holding(found: Located, members: Map<string, Located>, value: unknown): Located {
  const size = [...members.values()].reduce((sum, member) => sum + member.size, 1);
  return { ...found, members, value, size };
}

function valueOf({ value, type, tag }: Scalar): unknown {
  const text = String(value ?? "");
  if (type !== "PLAIN" || tag !== undefined) return text;
  if (text === "" || text === "~") return null;
  if (!JSON_WORD.test(text)) return text;
  const parsed: unknown = JSON.parse(text);
  return /^-?\d+$/.test(text) && !Number.isSafeInteger(parsed) ? BigInt(text) : parsed;
}
