// What a call gives: its endpoint's answer, after its bulk call, its pages and `http.response`.
import type { Span } from "../../base/source.js";
import type { Key } from "../../graph/model.js";
import { bodyPath } from "../../upstream/body-path.js";
import type { HttpCall } from "../http-call.js";
import {
  ANY,
  either,
  itemsOf,
  listOf,
  mapOf,
  nameOf,
  recordOf,
  SCALAR,
  typeAt,
  valuesIn,
} from "./data-types.js";
import type { DataType, Endpoint } from "./model.js";

export interface CallResult {
  type: DataType;
  /** The paths into the answer that its settings name. */
  reads: Read[];
}

export interface Read {
  type: DataType;
  keys: readonly Key[];
  span: Span;
  /** What it reads has to be a list. */
  isPage?: boolean;
}

export function resultOf(call: HttpCall, endpoints: Endpoint[]): CallResult {
  const response = call.setting("http", "response");
  const isJson =
    !call.isOn(response) || ["full", "json"].includes(call.constantOf(response) as string);
  if (endpoints.length === 0 || !isJson) return { type: ANY, reads: [] };
  const failure = either(endpoints.map((it) => it.failure()));
  return resultFrom(call, either(endpoints.map((it) => it.answer())), failure);
}

/** From the types of its parsed bodies. */
export function resultFrom(
  call: HttpCall,
  answer: DataType,
  failure: DataType,
  headers?: DataType,
): CallResult {
  const reader = new AnswerReader(call, answer);
  const body = reader.body();
  if (call.constantOf(call.setting("http", "response")) !== "full") {
    return { type: body, reads: reader.reads };
  }
  const texts = [mapOf(() => SCALAR)];
  const anyBody = either([body, failure]);
  const full = { status: SCALAR, headers: headers ?? texts, body: anyBody, links: texts };
  return { type: [recordOf(full, 'a "full" response')], reads: reader.reads };
}

class AnswerReader {
  readonly reads: Read[] = [];

  constructor(
    private readonly call: HttpCall,
    private readonly answer: DataType,
  ) {}

  body(): DataType {
    const { call, answer } = this;
    const [pages, batch] = ["pages", "batch"].map((name) => call.setting("http", name));
    const [isPaged, isBulk] = [call.isOn(pages), call.isOn(batch)];
    if (!isPaged && !isBulk) return answer;
    if (![pages, batch].every((setting) => call.isWrittenOut(setting))) return ANY;

    const items = isPaged ? this.read(answer, "pages", "items") : undefined;
    const rows = items ?? (isBulk ? this.read(answer, "batch", "rows") : undefined) ?? answer;
    if (isPaged) for (const name of ["next", "cursor", "hasMore"]) this.read(answer, "pages", name);
    if (isPaged) this.reads.push({ type: rows, keys: [], span: pages!.span, isPage: true });
    const row = this.rowOf(rows);
    const list = [listOf(() => row, nameOf(rows))];
    if (!isBulk) return list;

    if (rows.every(({ kind }) => kind === "list")) {
      if (!this.read(row, "batch", "match")) this.readKey(row);
    }
    const many = call.setting("http", "batch", "many");
    if (!call.isOn(many)) return row;
    return call.constantOf(many) === true ? list : ANY;
  }

  /** A bulk call also takes an object of rows by key, where each key may have a list. */
  private rowOf(rows: DataType): DataType {
    const byKey = rows.filter((form) => form.kind === "object");
    if (byKey.some(({ rest }) => !rest)) return ANY;
    const values = valuesIn(byKey);
    return either([itemsOf(rows), itemsOf(values), values.filter(({ kind }) => kind !== "list")]);
  }

  private readKey(row: DataType): void {
    const by = this.call.setting("http", "batch", "by");
    const name = this.call.constantOf(by);
    if (typeof name === "string") this.reads.push({ type: row, keys: [name], span: by!.span });
  }

  /** What stands at the path that a setting names. Undefined if there is no such setting. */
  private read(type: DataType, group: string, name: string): DataType | undefined {
    const setting = this.call.setting("http", group, name);
    if (!this.call.isOn(setting)) return undefined;
    try {
      const { keys } = bodyPath(name, this.call.constantOf(setting));
      this.reads.push({ type, keys, span: setting!.span });
      return typeAt(type, keys);
    } catch {
      // It is computed, or the run will say what is wrong with it.
      return ANY;
    }
  }
}
