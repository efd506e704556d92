// `allowReserved`. `http.query` encodes every reserved character, so such a parameter goes in `path`.
import type { Block, Expression } from "../../parser/syntax.js";
import type { Parameter } from "../model/api.js";
import { listStyle } from "../model/parameters.js";
import {
  alias,
  block,
  call,
  chain,
  commented,
  each,
  list,
  literal,
  orContinue,
  path,
  relative,
  set,
  using,
  when,
  wire,
} from "./syntax.js";

const SEPARATORS: Record<string, string> = { comma: ",", pipe: "|", space: "%20" };
/** These would end the value or change it. `%` is first, since the others bring more of it. */
const STILL_ENCODED = ["%", "&", "#", "+"];

export function joined(items: Expression, separator: string): Expression {
  return call("std.arr.join", items, set(relative("separator"), separator));
}

/** Calls the define, for the parameter's part of the query. */
export function reservedPair(handle: string, parameter: Parameter, value: Expression): Expression {
  const { key, style, explode, form } = parameter;
  const lists = form === "list" && style !== "json" ? listStyle(style, explode) : "comma";
  const prefix = `${encodeURIComponent(lists === "brackets" ? `${key}[]` : key)}=`;
  const separator = lists === undefined ? "%09" : (SEPARATORS[lists] ?? `&${prefix}`);
  return call(handle, value, set(relative("prefix"), prefix), set(relative("between"), separator));
}

export function reservedDefine(name: string): Block {
  const text = call("std.str.parameter", path("item"), set(relative("style"), "header"));
  const escaped = STILL_ENCODED.reduce(
    (inner, character) =>
      call(
        "std.str.replace",
        inner,
        set(relative("search"), character),
        set(relative("replacement"), encodeURIComponent(character)),
      ),
    text,
  );
  const items = each(call("std.arr.toArray", path("i", "in")), "item", orContinue(escaped));
  const value = call(
    "std.arr.join",
    path("items"),
    wire(relative("separator"), path("i", "between")),
  );
  const isEmpty = chain("==", call("std.arr.first", path("items")), literal(null));
  const pair = joined(list([path("i", "prefix"), value]), "");
  return commented(
    "A query parameter that keeps its reserved characters, or null if it has no value.",
    block(
      "define",
      name,
      [using("input", "i"), using("output", "o")],
      [alias("items", items), wire(path("o"), when(isEmpty, literal(null), pair))],
    ),
  );
}
