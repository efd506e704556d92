import type { Description } from "../read/description.js";
import { entriesOf, fieldsOf, textOf } from "../read/loose.js";
import { reachableFrom, typesOf, Unsupported } from "./api.js";
import type { Api, Body, NamedType, Note, ObjectType, Operation, Row, TakeNote } from "./api.js";
import { readBody, readResponse, successes } from "./bodies.js";
import { chosen, listEndpoints, parametersOf, responsesOf, type Endpoint } from "./endpoints.js";
import { addLink } from "./links.js";
import { camelCase, constantCase, Namespace, pascalCase } from "./names.js";
import { notesOnTypes } from "./notes.js";
import { listStyle, readParameters } from "./parameters.js";
import { holdsNothing, Schemas } from "./schemas.js";
import { Security } from "./security.js";
import { serverUrl } from "./servers.js";
import { Subtypes } from "./subtypes.js";
import { TypeNames } from "./type-names.js";
import { Types } from "./types.js";

/** What the user asks of an import. */
export interface Choices {
  name: string;
  prefix?: boolean | undefined;
  baseUrl?: string | undefined;
  /** With either of these, only the operations that they name are imported. */
  tag?: string[] | undefined;
  operation?: string[] | undefined;
}

export function buildApi(description: Description, choices: Choices): Api {
  return new ApiBuilder(description, choices).build();
}

class ApiBuilder {
  private readonly prefix: string;
  private readonly baseUrl: string | undefined;
  private readonly types: Types;
  private readonly security: Security;
  private readonly operations = new Map<Endpoint, Operation>();
  private readonly notes: Note[] = [];

  constructor(
    private readonly description: Description,
    private readonly choices: Choices,
  ) {
    const { root, references, url, components } = description;
    this.prefix = choices.prefix ? camelCase(choices.name) : "";
    this.baseUrl = choices.baseUrl ?? serverUrl(root.servers, url);
    const schemas = new Schemas(references);
    const names = new TypeNames(this.prefix, Object.keys(components));
    this.types = new Types(schemas, names, new Subtypes(schemas, components));
    this.security = new Security(description, constantCase(choices.name), this.baseUrl);
  }

  build(): Api {
    const { tag, operation: ids } = this.choices;
    const endpoints = chosen(listEndpoints(this.description), tag, ids);
    const rows = endpoints.map((endpoint) => this.add(endpoint));
    for (const [endpoint, operation] of this.operations) this.addLinks(endpoint, operation);

    const operations = [...this.operations.values()];
    const types = [...reachableFrom(operations.flatMap(typesOf))];
    breakRequiredCycles(types);
    const { title, version } = fieldsOf(this.description.root.info);
    return {
      name: camelCase(this.choices.name),
      prefix: this.prefix,
      title: textOf(title),
      version: textOf(version),
      baseUrl: this.baseUrl,
      urlVariable: `${constantCase(this.choices.name)}_URL`,
      operations,
      rows,
      types,
      notes: [...this.security.notes, ...this.notes, ...notesOnTypes(operations, types)],
    };
  }

  private add(endpoint: Endpoint): Row {
    const { method, path } = endpoint;
    // Those on an operation that is then skipped would only confuse.
    const notes: Note[] = [];
    const takeNote: TakeNote = (kind, part, reason) => {
      notes.push({ kind, subject: `${part} of ${method} ${path}`, reason });
    };
    try {
      const operation = this.readOperation(endpoint, takeNote);
      this.notes.push(...notes);
      this.types.finish();
      this.operations.set(endpoint, operation);
      return { method, path, field: `${operation.root}.${operation.name}`, skipped: null };
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      return { method, path, field: null, skipped: error.message };
    }
  }

  private readOperation(endpoint: Endpoint, takeNote: TakeNote): Operation {
    const { method, path, name, written, pathItem } = endpoint;
    const { root, url } = this.description;
    const hint = pascalCase(name);
    const access = this.security.accessFor(written.security ?? root.security);
    const body = this.readBody(endpoint, hint, takeNote);
    const source = {
      path,
      written: parametersOf(endpoint, this.description),
      credentials: access.credentials,
      hint,
      takeNote,
    };
    const ownUrl = serverUrl(written.servers, url) ?? serverUrl(pathItem.servers, url);
    const texts = [written.summary, written.description].flatMap((it) => textOf(it)?.trim() ?? []);
    return checkSendable({
      root: method === "GET" ? "Query" : "Mutation",
      name: this.prefix ? this.prefix + hint : name,
      tag: endpoint.tags.find((tag) => this.choices.tag?.includes(tag)) ?? endpoint.tags[0],
      method,
      ...readParameters(source, new Namespace(body ? [body.input.name] : []), this.types),
      baseUrl: this.choices.baseUrl || ownUrl === this.baseUrl ? undefined : ownUrl,
      body,
      answer: readResponse(method, responsesOf(endpoint, this.description), hint, this.types),
      access,
      description: [...new Set(texts)].join("\n\n") || undefined,
      isDeprecated: written.deprecated === true,
    });
  }

  private readBody(
    { method, written }: Endpoint,
    hint: string,
    takeNote: TakeNote,
  ): Body | undefined {
    const body = this.description.references.follow(written.requestBody);
    if (method !== "GET" && method !== "HEAD") return readBody(body, hint, this.types, takeNote);
    const schemas = entriesOf(body.content).map(([, media]) => fieldsOf(media).schema);
    if (schemas.every((schema) => holdsNothing(this.types.schemas.of([schema])))) return undefined;
    const reason = `HTTP gives the body of a ${method} no meaning, so it cannot be sent`;
    if (body.required === true) throw new Unsupported(reason);
    takeNote("omitted", "The body", reason);
    return undefined;
  }

  private addLinks(endpoint: Endpoint, { answer }: Operation): void {
    const responses = responsesOf(endpoint, this.description);
    const links = successes(responses).flatMap((it) => entriesOf(it.links));
    for (const [key, link] of links) {
      try {
        addLink(answer.type, key, this.description.references.follow(link), this.operations);
      } catch (error) {
        if (!(error instanceof Unsupported)) throw error;
        const subject = `The link ${key} of ${endpoint.method} ${endpoint.path}`;
        this.notes.push({ kind: "omitted", subject, reason: error.message });
      }
    }
  }
}

/** Refuses a request that a description can ask for, and a bridge cannot make. */
function checkSendable(operation: Operation): Operation {
  const { parameters, body } = operation;
  const wired = parameters.filter(({ location }) => location === "query" || location === "header");
  const formLists = new Map(Object.entries(body?.lists ?? {}));
  if (formLists.has("__proto__") || wired.some(({ key }) => key === "__proto__")) {
    throw new Unsupported("No wire can lead to a parameter named __proto__");
  }

  // `http.lists` has one style for a name, in the query and in the form.
  for (const { key, location, form, style, explode } of wired) {
    if (location !== "query" || form !== "list" || !formLists.has(key)) continue;
    if (formLists.get(key) === listStyle(style, explode)) continue;
    throw new Unsupported(
      `Its query and its form write ${JSON.stringify(key)} in different styles`,
    );
  }
  return operation;
}

/**
 * An input that requires itself could never be written, and GraphQL refuses it. The field that
 * closes such a circle is made optional.
 */
function breakRequiredCycles(types: NamedType[]): void {
  const states = new Map<ObjectType, "open" | "done">();

  function visit(type: ObjectType): void {
    states.set(type, "open");
    for (const field of type.fields) {
      if (!field.isRequired || field.type.kind !== "input") continue;
      const state = states.get(field.type);
      if (state === "open") field.isRequired = false;
      else if (state === undefined) visit(field.type);
    }
    states.set(type, "done");
  }

  for (const type of types) if (type.kind === "input" && !states.has(type)) visit(type);
}
