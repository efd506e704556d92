// Gives a schema its hand-written code. Each function returns a line that says what it added.
import { getNullableType } from "graphql";
import type { Data } from "./data.js";
import { Dice } from "./dice.js";
import { spell } from "./journal.js";

export function addResolver(type, field, data: Data, dice: Dice): string {
  const style = dice.pick(["sync", "async", "sometimes async", "thenable"]);
  const canEcho = ["String", "ID", "JSON"].includes(getNullableType(field.type).name);
  const echoes = canEcho && dice.chance(0.5);

  field.resolve = (parent, args, context, info) => {
    const told = data.journal.called("resolve", args, context, info);
    const own = Dice.seededBy(`${parent.seed} ${field.name} ${spell(args)}`);
    const write = (event) => {
      if (type.name === "Mutation") data.journal.writes.push(`${event} ${info.path.key}`);
    };
    const isSync = style === "sync" || (style === "sometimes async" && own.chance(0.5));
    function answer() {
      write("end");
      if (!echoes) return data.valueOrThrow(field.type, own, isSync ? "throw" : "rejection");
      data.note("echo");
      return told;
    }

    write("start");
    data.note(isSync ? "sync resolver" : "async resolver");
    if (isSync) return answer();
    const promise = data.later(own, answer);
    if (style !== "thenable") return promise;
    data.note("thenable");
    return { then: (onValue, onError) => promise.then(onValue, onError) };
  };
  // Without this, a bridge supplies all siblings, and most wires would run for most queries.
  const isModest = dice.chance(0.5);
  if (isModest) field.extensions = { bridge: { requires: ["seed"] } };
  return `${type}.${field.name}: ${style}${echoes ? ", echoes" : ""}${isModest ? ", requires seed" : ""}`;
}

export function addResolveType(type, data: Data, dice: Dice): string {
  const timing = dice.pick(["sync", "async"]);
  type.resolveType = (value, context, info, abstractType) => {
    data.journal.called(`resolveType of ${abstractType}`, {}, context, info);
    return judge(value, data, `${timing} resolveType`, () => value.kind);
  };
  return `${type}.resolveType: ${timing}`;
}

export function addIsTypeOf(type, data: Data, dice: Dice): string {
  const timing = dice.pick(["sync", "async"]);
  type.isTypeOf = (value, context, info) => {
    data.journal.called(`isTypeOf ${type}`, {}, context, info);
    return judge(value, data, `${timing} isTypeOf`, () => value.kind === type.name);
  };
  return `${type}.isTypeOf: ${timing}`;
}

function judge(value, data: Data, feature: string, verdict: () => unknown): unknown {
  const dice = Dice.seededBy(`${value.seed} ${feature}`);
  data.note(feature);
  function answer() {
    if (dice.chance(data.mishapRate / 2)) throw data.failure(dice);
    return verdict();
  }
  return feature.startsWith("async") ? data.later(dice, answer) : answer();
}
