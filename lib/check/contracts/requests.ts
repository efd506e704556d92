// What a call sends, against what its endpoint takes.
import type { Span } from "../../base/source.js";
import { CONFIGURATION_FIELDS, isRead } from "../../upstream/request.js";
import type { Placed, Shapes } from "../shapes.js";
import type { DescribedCall } from "./contracts.js";
import {
  ANY,
  fieldNamesOf,
  fieldOf,
  fieldsIn,
  isAny,
  itemsOf,
  objectsIn,
  Pairs,
  recordOf,
  typeAt,
} from "./data-types.js";
import type { Findings, Subject } from "./findings.js";
import type { DataField, DataType, Endpoint, Form, ObjectForm } from "./model.js";
import { listed, nearestName, titleOf } from "./wording.js";

/** The fields of one object that goes out. */
interface Sent {
  fields: ReadonlyMap<string, DataField>;
  isOpen: boolean;
  span: Span;
}

/** Which part of the request something is, for messages. */
interface Part {
  noun: "parameter" | "body field" | "header";
  /** The keys that lead to it, each with a dot behind it. */
  prefix: string;
  /** Where to wire what it lacks. */
  home: string;
}

export class RequestCheck {
  private readonly subject: Subject;
  private readonly span: Span;
  private readonly entered = new Pairs<Form, Form>();

  constructor(
    private readonly findings: Findings,
    private readonly described: DescribedCall,
    /** Unlike those that the call was first seen with, they know its arguments. */
    private readonly shapes: Shapes,
  ) {
    const { call } = described;
    this.subject = { graph: call.graph, node: call.graph.nodes.indexOf(call.node) };
    this.span = (call.setting("path") ?? call.node).span;
  }

  check(): void {
    const { findings, subject, span } = this;
    const { contract, routes, matches, endpoints, call } = this.described;
    for (const { address } of matches.filter(({ match }) => match === "none")) {
      const path = `${address.base?.replace(/\/$/, "") ?? ""}/${address.path.replace(/^\//, "")}`;
      const message = `${contract.name} has no endpoint ${address.method} ${path}`;
      const nearest = routes.nearest(address).map((it) => `"${titleOf(it)}"`);
      const hint = nearest.length > 0 ? `Did you mean ${nearest.join(" or ")}?` : "It has none.";
      findings.add(subject, "unknown-endpoint", span, message, hint);
    }
    for (const endpoint of endpoints.filter(({ isDeprecated }) => isDeprecated)) {
      const message = `${titleOf(endpoint)} is deprecated`;
      findings.addDeprecation(subject, span, message, endpoint.description);
    }
    // With a choice of endpoints, each wire may be meant for another.
    const isIntact = findings.check.isGraphIntact(call.graph);
    if (endpoints.length === 1 && isIntact) this.checkParameters(endpoints[0]!);
  }

  private checkParameters(endpoint: Endpoint): void {
    const { call, matches } = this.described;
    const { query, headers, body, isBodyRequired } = endpoint.request();
    const all = this.sentBy([this.shapes.types.ofParts(call.parts)], this.span)!;
    const data = [...all.fields].filter(([name]) => !CONFIGURATION_FIELDS.includes(name));
    const isQuery = isRead(endpoint.method);

    const own = this.sentAt(call.setting("http", "query"));
    const written = matches.map(({ address }) => address.queryNames);
    const exact = call.setting("http", "body");
    const unwired = [
      ...written.flatMap((names) => names ?? []),
      ...this.pageFieldsBeside(exact ? this.sentAt(exact) : all, query),
    ];
    const parameters: [string, DataField][] = [
      ...unwired.map(withoutWire),
      ...own.fields,
      ...(isQuery ? data : []),
    ];
    const inQuery = {
      fields: new Map(parameters.map(([name, field]) => [name.replace(/(?<=.)\[.*/s, ""), field])),
      isOpen: own.isOpen || written.includes(undefined) || (isQuery && all.isOpen),
      span: this.span,
    };
    const home = isQuery ? "" : "http.query.";
    this.compare(inQuery, [query], { noun: "parameter", prefix: "", home });
    this.checkHeaders(headers);
    if (isQuery || call.setting("http", "bodyBase64")) return;

    const expected = body ?? [recordOf({})];
    const part: Part = { noun: "body field", prefix: "", home: exact ? "http.body." : "" };
    if (exact) this.compareValue(this.shapes.types.of(exact.value), expected, part, exact.span);
    else if (data.length > 0 || isBodyRequired) {
      this.compare({ ...all, fields: new Map(data) }, expected, part);
    }
  }

  /** An endpoint takes any header, so only those that it needs are looked for. */
  private checkHeaders(expected: ObjectForm): void {
    const { call } = this.described;
    const sent = this.sentAt(call.setting("headers"));
    const ofLogin = call.constantOf(call.setting("http", "login", "header"));
    const headers = [...sent.fields, withoutWire(String(ofLogin))];
    const fields = new Map(headers.map(([name, field]) => [name.toLowerCase(), field]));
    const part: Part = { noun: "header", prefix: "", home: "headers." };
    this.compare({ ...sent, fields, span: this.span }, [{ ...expected, rest: () => ANY }], part);
  }

  /** A counter or cursor goes in the query, unless the call's data has a place for it. */
  private pageFieldsBeside(data: Sent, query: ObjectForm): string[] {
    const { call } = this.described;
    const settings = ["param", "page", "offset"].map((it) => call.setting("http", "pages", it));
    const names = settings.map((it) => call.constantOf(it)).filter((it) => typeof it === "string");
    const mayBeInData = (name: string): boolean =>
      data.isOpen || data.fields.has(name) || data.fields.has(name.split(".")[0]!);
    return names.filter((name) => fieldOf(query, name) ?? !mayBeInData(name));
  }

  private sentAt(setting: Placed | undefined): Sent {
    const type = setting ? this.shapes.types.of(setting.value) : [];
    const span = setting?.span ?? this.span;
    return this.sentBy(type, span) ?? { fields: new Map(), isOpen: type.length > 0, span };
  }

  /** Undefined if it may be something other than an object. */
  private sentBy(type: DataType, span: Span): Sent | undefined {
    const objects = objectsIn(type);
    if (objects.length === 0 || objects.length < type.length) return undefined;
    return { fields: new Map(fieldsIn(type)), isOpen: objects.some(({ rest }) => rest), span };
  }

  private compareValue(type: DataType, expected: DataType, part: Part, span: Span): void {
    const newPairs = type.flatMap((form) => expected.filter((it) => this.entered.add(form, it)));
    if (newPairs.length === 0) return;
    const sent = this.sentBy(type, span);
    if (sent) this.compare(sent, expected, part);
    else if (!isAny(type)) this.compareValue(itemsOf(type), itemsOf(expected), part, span);
  }

  private compare(sent: Sent, expected: DataType, part: Part): void {
    const objects = objectsIn(expected);
    if (objects.length === 0 || isAny(expected)) return;
    const known = fieldNamesOf(expected);
    const strays = [...sent.fields.keys()].filter(
      (it) => !objects.some((form) => fieldOf(form, it)),
    );

    for (const name of sent.isOpen ? [] : known) {
      const isRequired = objects.every((form) => form.fields().get(name)?.isRequired);
      if (isRequired && !sent.fields.has(name)) this.reportMissing(name, strays, part, sent.span);
    }
    for (const [name, field] of sent.fields) {
      const span = field.span && field.span !== this.subject.graph.span ? field.span : sent.span;
      const declared = objects.flatMap((form) => fieldOf(form, name) ?? []);
      const what = `${part.noun} "${part.prefix}${name}"`;
      if (declared.length === 0) {
        const hint = this.hintOnStray(name, part) ?? nearestName(name, known) ?? listed(known);
        const message = `${this.title} takes no ${what}`;
        this.findings.add(this.subject, "unknown-parameter", span, message, hint);
      } else if (field.span && declared.every(({ isDeprecated }) => isDeprecated)) {
        const message = `The ${what} of ${this.title} is deprecated`;
        this.findings.addDeprecation(this.subject, span, message, declared[0]!.description);
      }
      const inner = { ...part, prefix: `${part.prefix}${name}.` };
      this.compareValue(field.type(), typeAt(expected, [name]), inner, span);
    }
  }

  private reportMissing(name: string, strays: string[], part: Part, span: Span): void {
    const message = `${this.title} needs the ${part.noun} "${part.prefix}${name}", which has no wire`;
    const stray = strays.find((it) => nearestName(it, [name]));
    const hint = stray
      ? `Did you mean "${name}" where "${stray}" is wired?`
      : `Wire .${part.home}${part.prefix}${name}.`;
    this.findings.add(this.subject, "missing-parameter", span, message, hint);
  }

  private hintOnStray(name: string, { noun, prefix }: Part): string | undefined {
    if (prefix !== "") return undefined;
    const { query, body = [] } = this.described.endpoints[0]!.request();
    if (noun === "parameter" && fieldNamesOf(body).includes(name)) {
      return `It goes in the body: wire .${name}.`;
    }
    const isInQuery = noun === "body field" && query.fields().has(name);
    return isInQuery ? `It goes in the query: wire .http.query.${name}.` : undefined;
  }

  private get title(): string {
    return titleOf(this.described.endpoints[0]!);
  }
}

function withoutWire(name: string): [string, DataField] {
  return [name, { type: () => ANY }];
}
