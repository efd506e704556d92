// The bridge of one operation, or of one link to it.
import type { Block, Expression, Statement } from "../../parser/syntax.js";
import { TEXT } from "../../std/shapes/shape.js";
import { argumentsOf } from "../model/api.js";
import type { Body, Field, Helper, Link, ObjectType, Operation, Parameter } from "../model/api.js";
import { cookiesOf } from "./credentials.js";
import { CALL, requestWires, type Values } from "./request.js";
import { reservedPair } from "./reserved.js";
import {
  alias,
  block,
  call,
  chain,
  commented,
  force,
  literal,
  optionalPath,
  parenthesized,
  path,
  raise,
  relative,
  set,
  using,
  when,
  wire,
} from "./syntax.js";
import type { SharedBlocks } from "./tools.js";

export function operationBridge(operation: Operation, shared: SharedBlocks): Block {
  return new BridgeWriter(operation, shared).write(`${operation.root}.${operation.name}`);
}

export function linkBridge(owner: ObjectType, link: Link, shared: SharedBlocks): Block {
  return new BridgeWriter(link.operation, shared, link).write(`${owner.name}.${link.name}`);
}

class BridgeWriter implements Values {
  /** The handles of the shared blocks that were called, by their short names. */
  private readonly helpers = new Map<string, Statement>();

  constructor(
    private readonly operation: Operation,
    private readonly shared: SharedBlocks,
    private readonly link?: Link,
  ) {}

  write(name: string): Block {
    const { baseUrl } = this.operation;
    const request = requestWires(this.operation, this);
    if (baseUrl) request.unshift(wire(path(CALL, "baseUrl"), this.shared.baseUrl(baseUrl)));
    const response = this.response();
    return block("bridge", name, this.handles(), request, response);
  }

  of(parameter: Parameter): Expression {
    const { shapes } = this.shared;
    const linked = this.link?.values.get(parameter);
    if (linked && "constant" in linked) return literal(linked.constant);
    if (linked) {
      const shape = shapes.shapeOf(linked.fields.at(-1)!.type);
      return this.translated("encode", ofParent(linked.fields), shape);
    }
    const { type, style, name } = parameter;
    const shape = style === "json" ? shapes.shapeInJson(type) : shapes.shapeOf(type);
    return this.translated("encode", path("i", name), shape);
  }

  body({ input }: Body): Expression {
    const shape = this.shared.shapes.shapeInJson(input.type);
    return this.translated("encode", path("i", input.name), shape);
  }

  reserved(parameter: Parameter, value: Expression): Expression {
    return reservedPair(this.helper("reserved"), parameter, value);
  }

  private translated(helper: Helper, value: Expression, shape: string | undefined): Expression {
    return shape ? call(this.helper(helper), value, set(relative("shape"), shape)) : value;
  }

  private helper(name: Helper): string {
    this.helpers.set(name, using(this.shared.helper(name), name));
    return name;
  }

  private handles(): Statement[] {
    const { operation, link } = this;
    const api = using(this.shared.toolFor(operation.access), CALL, link !== undefined);
    const hasCookies = operation.parameters.some(({ location }) => location === "cookie");
    const sendsSecretCookie = hasCookies && cookiesOf(operation.access.credentials).length > 0;
    return [
      link ? commented("bridgeflow-ignore n-plus-one: the link names no bulk call", api) : api,
      ...this.helpers.values(),
      ...(operation.baseUrl || sendsSecretCookie ? [using("context")] : []),
      ...(this.linkedFields().length > 0 ? [using("parent", "p")] : []),
      ...(argumentsOf(operation, link).length > 0 ? [using("input", "i")] : []),
      using("output", "o"),
    ];
  }

  private linkedFields(): Field[][] {
    return [...(this.link?.values.values() ?? [])].flatMap((it) =>
      "fields" in it ? [it.fields] : [],
    );
  }

  private response(): Statement[] {
    const { root, answer } = this.operation;
    const recovery = this.recovery();
    const recovered = (value: Expression): Expression =>
      recovery ? chain("catch", value, recovery) : value;

    if (root === "Query") {
      return [wire(path("o"), recovered(this.unlessUnlinked(this.result(CALL))))];
    }
    // A `force` of the call itself would fail the field before the `catch` is reached.
    const handle = recovery ? "answer" : CALL;
    const named = recovery ? [alias(handle, recovered(path(CALL)))] : [];
    if (answer.encoding === "none") return [...named, force(handle), set(path("o"), true)];
    // One wire gives the whole output, so every selection makes the call and fails with it.
    return [...named, wire(path("o"), this.result(handle))];
  }

  private result(handle: string): Expression {
    const { type, encoding, isNullIfText, isNullIfMissing } = this.operation.answer;
    const body = path(handle);
    if (encoding === "none") return chain("!=", body, literal(null));
    // Or an empty answer could not be told from a 404.
    if (encoding === "unknown" && isNullIfMissing) return chain("??", body, literal(true));
    const value = encoding === "string" ? this.translated("decode", body, TEXT) : body;
    const result = this.translated("decode", value, this.shared.shapes.shapeOf(type));
    return isNullIfText ? parenthesized(when(isText(body), literal(null), result)) : result;
  }

  /** An order without a customer's id has no customer, and the API is not asked for all of them. */
  private unlessUnlinked(result: Expression): Expression {
    const tests = this.linkedFields().map((fields) => chain("==", ofParent(fields), literal(null)));
    return tests.length > 0 ? when(chain("or", ...tests), literal(null), result) : result;
  }

  /** What follows `catch`, if the description declares a failure that the client should see. */
  private recovery(): Expression | undefined {
    const { isNullIfMissing, refusals } = this.operation.answer;
    const error = path("error");
    const statuses = set(relative("statuses"), refusals);
    const shown = refusals.length > 0 && call(this.helper("refusal"), error, statuses);
    const otherwise = shown ? chain("??", shown, raise(error)) : undefined;
    if (!isNullIfMissing) return otherwise;
    const isMissing = chain("==", path("error", "status"), literal(404));
    return when(isMissing, literal(null), otherwise ? parenthesized(otherwise) : raise(error));
  }
}

function isText(value: Expression): Expression {
  const json = call("std.json.stringify", value);
  return call("std.str.startsWith", json, set(relative("value"), '"'));
}

function ofParent(fields: Field[]): Expression {
  return optionalPath("p", ...fields.map(({ name }) => name));
}
