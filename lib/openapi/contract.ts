// A description as the contract that `check` holds bridges to. It is read as the import reads it.
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Fields } from "../base/values.js";
import type { ContractOptions } from "../check/contracts/contracts.js";
import { ANY, either, once } from "../check/contracts/data-types.js";
import type {
  Contract,
  DataField,
  DataType,
  Endpoint,
  ObjectForm,
  RequestTypes,
} from "../check/contracts/model.js";
import { DataTypes } from "./data-types.js";
import { successes } from "./model/bodies.js";
import {
  listEndpoints,
  parametersOf,
  responsesOf,
  type Endpoint as Listed,
} from "./model/endpoints.js";
import { bestOffer, offersIn } from "./model/media.js";
import { OWN_HEADER, templateOf } from "./model/parameters.js";
import { Schemas } from "./model/schemas.js";
import { serverPaths } from "./model/servers.js";
import { readDescription, type Description } from "./read/description.js";
import { fieldsOf, textOf } from "./read/loose.js";
import { displayName } from "./read/source.js";

/** A login or a tool block sets these, in ways that no parameter describes. */
const CREDENTIAL_HEADER = /^(authorization|cookie)$/i;

/** A bridge names its description relative to its own file. None is read twice. */
export function descriptionsOnDisk(): ContractOptions {
  const known = new Map<string, Promise<Contract>>();
  return {
    locate: (description, filename = "") => resolve(dirname(filename), description),
    read(file) {
      if (!known.has(file)) known.set(file, readContract(file));
      return known.get(file)!;
    },
  };
}

export async function readContract(fileOrUrl: string): Promise<Contract> {
  const description = await readDescription(fileOrUrl);
  const reader = new EndpointReader(description);
  const endpoints = listEndpoints(description).map((listed) => reader.read(listed));
  return { name: displayName(description.url), endpoints, files: () => filesOf(description) };
}

/** Reading has made each `$ref` a whole URL. */
function filesOf({ url, root, references }: Description): string[] {
  const hrefs = new Set([url.href]);
  const reached = new Set<object>([root]);
  for (const value of reached) {
    const target = references.target(value);
    if (target && target !== value) hrefs.add(String(fieldsOf(value).$ref).split("#")[0]!);
    for (const inner of [target, ...(Object.values(value) as unknown[])]) {
      if (typeof inner === "object" && inner !== null) reached.add(inner);
    }
  }
  return [...hrefs].filter((href) => href.startsWith("file:")).map((href) => fileURLToPath(href));
}

class EndpointReader {
  private readonly schemas: Schemas;
  private readonly answers: DataTypes;
  private readonly inputs: DataTypes;

  constructor(private readonly description: Description) {
    this.schemas = new Schemas(description.references);
    this.answers = new DataTypes(this.schemas, description.components, "answer");
    this.inputs = new DataTypes(this.schemas, description.components, "input");
  }

  read(listed: Listed): Endpoint {
    const { method, written, pathItem } = listed;
    const { root } = this.description;
    const parameters = parametersOf(listed, this.description);
    const [path = "", query] = templateOf(listed.path, parameters).split("?");
    const title = `${method} ${path}`;
    const responses = once(() => responsesOf(listed, this.description));
    const failures = (): Fields[] =>
      [...responses().values()].filter((it) => !successes(responses()).includes(it));
    return {
      method,
      path,
      serverPaths: [written, pathItem, root].flatMap(({ servers }) => serverPaths(servers)),
      description: textOf(written.description) ?? textOf(written.summary),
      isDeprecated: written.deprecated === true,
      request: once(() => this.request(written, parameters, query, title)),
      answer: once(() => this.answer(successes(responses()), `the answer of ${title}`) ?? ANY),
      failure: once(() => this.answer(failures(), `a failure of ${title}`) ?? []),
    };
  }

  /** Undefined if no response has any content. */
  private answer(responses: Fields[], name: string): DataType | undefined {
    const types = responses.flatMap(({ content }) => {
      const media = bestOffer(content, this.schemas);
      if (!media) return [];
      if (media.kind !== "json") return [ANY];
      // A call may ask for another of them with `Accept`.
      const others = offersIn(content, this.schemas).filter(
        (it) => it.kind === "json" && it.schema,
      );
      return [media, ...others].map(({ schema }) => this.answers.of([schema], name));
    });
    return types.length > 0 ? either(types) : undefined;
  }

  private request(
    operation: Fields,
    parameters: Fields[],
    writtenQuery: string | undefined,
    title: string,
  ): RequestTypes {
    const body = this.description.references.follow(operation.requestBody);
    // A call may send any of them.
    const bodies = offersIn(body.content, this.schemas);
    const structured = bodies.filter(({ kind }) => kind !== "text" && kind !== "bytes");
    const types = structured.map(({ schema }) => this.inputs.of([schema], `the body of ${title}`));
    const bodyType = types.length > 0 ? either(types) : ANY;
    const headers = parameters.flatMap((parameter): [string, DataField][] => {
      const name = String(parameter.name).toLowerCase();
      const isOurs = OWN_HEADER.test(name) || CREDENTIAL_HEADER.test(name);
      return locationOf(parameter) === "header" && !isOurs ? [[name, this.field(parameter)]] : [];
    });
    const inQuery = parameters.filter((parameter) => locationOf(parameter) === "query");
    return {
      query: this.query(inQuery, [...new URLSearchParams(writtenQuery).keys()]),
      headers: { kind: "object", fields: () => new Map(headers) },
      body: bodies.length > 0 ? bodyType : undefined,
      isBodyRequired: body.required === true,
    };
  }

  /** `filter[name]` and `id[]` are wired as `filter` and `id`. */
  private query(parameters: Fields[], inPath: string[]): ObjectForm {
    const fields = new Map<string, DataField>();
    for (const name of [...inPath, ...this.keysInQuery()]) fields.set(name, { type: () => ANY });
    let isOpen = false;
    for (const parameter of parameters) {
      const name = String(parameter.name);
      const field = this.field(parameter);
      const stem = name.replace(/(?<=.)\[.*/s, "");
      const spread = isExploded(parameter) ? field.type().filter((it) => it.kind === "object") : [];
      for (const form of spread) {
        for (const [key, inner] of form.fields()) fields.set(key, { ...inner, isRequired: false });
        isOpen ||= form.rest !== undefined;
      }
      if (spread.length > 0) fields.set(stem, { ...field, isRequired: false });
      else fields.set(stem, stem === name ? field : { ...field, type: () => ANY });
    }
    return { kind: "object", fields: () => fields, rest: isOpen ? () => ANY : undefined };
  }

  private keysInQuery(): string[] {
    const { root, references } = this.description;
    const schemes = Object.values(fieldsOf(fieldsOf(root.components).securitySchemes));
    const inQuery = schemes
      .map((it) => references.follow(it))
      .filter((it) => locationOf(it) === "query");
    return inQuery.map(({ name }) => String(name));
  }

  private field(parameter: Fields): DataField {
    const schema = parameter.schema ?? bestOffer(parameter.content, this.schemas)?.schema;
    return {
      type: once(() => this.inputs.of([schema], `"${String(parameter.name)}"`)),
      description: textOf(parameter.description),
      isRequired: parameter.required === true,
      isDeprecated: parameter.deprecated === true,
    };
  }
}

function locationOf(parameter: Fields): string {
  return String(parameter.in).toLowerCase();
}

/** Such an object is sent as a parameter for each of its keys. */
function isExploded({ style = "form", explode = style === "form", content }: Fields): boolean {
  return explode === true && style !== "deepObject" && content === undefined;
}
