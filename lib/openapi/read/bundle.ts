// A description as one document, which gives the same API with no other file and no network.
import { hasFields, type Fields } from "../../base/values.js";
import { serverUrl } from "../model/servers.js";
import { mappedName } from "../model/tags.js";
import type { Description } from "./description.js";
import { fieldsOf, textOf } from "./loose.js";
import { isReference } from "./mentions.js";
import { nameAt } from "./pointer.js";
import { BUNDLED } from "./references.js";
import { withoutSecrets } from "./source.js";

/** What a value is to the description. A schema is the one thing that a `$ref` can always replace. */
type Role = "structure" | "schema" | "schemas" | "discriminator" | "mapping" | "data";

interface Pending {
  holder: Fields;
  key: string;
  target: unknown;
  role: Role;
}

interface Bundle {
  document: Fields;
  /** The URLs of what it refers to. */
  referenced: Set<string>;
}

const OFFLINE = new URL("file:///");

const ROLES_IN_SCHEMA = new Map<string, Role>([
  ["items", "schema"],
  ["additionalProperties", "schema"],
  ["properties", "schemas"],
  ["allOf", "schemas"],
  ["anyOf", "schemas"],
  ["oneOf", "schemas"],
  ["discriminator", "discriminator"],
]);

export function bundleDescription(description: Description): Bundle {
  return new Bundler(description).bundle();
}

class Bundler {
  /** Where the copy of each value is. Types are told apart by identity, so each has one place. */
  private readonly homes = new Map<unknown, string[]>();
  private readonly open = new Set<unknown>();
  private readonly pending: Pending[] = [];
  private readonly referenced = new Set<string>();

  constructor(private readonly description: Description) {}

  bundle(): Bundle {
    const { root, components } = this.description;
    // The definitions of Swagger are not in its upgraded root.
    const hasSchemas = Object.keys(components).length > 0;
    const withSchemas = { ...fieldsOf(root.components), schemas: components };
    const whole = hasSchemas ? { ...root, components: withSchemas } : root;
    const document = this.copyFields(whole, [], "structure");

    // A description that was saved before has some already.
    const bundled = Array.isArray(document[BUNDLED]) ? (document[BUNDLED] as unknown[]) : [];
    // Copying one may bring more.
    for (const { holder, key, target, role } of this.pending) {
      if (!this.homes.has(target)) bundled.push(this.adopt(target, bundled.length, role));
      holder[key] = pointerTo(this.homes.get(target)!);
    }
    if (bundled.length > 0) document[BUNDLED] = bundled;
    return { document, referenced: this.referenced };
  }

  /** What is listed under `schemas` has its key as its name. */
  private adopt(target: unknown, index: number, role: Role): Fields {
    const name = hasFields(target) ? this.description.references.nameOf(target) : undefined;
    const keys = [BUNDLED, String(index), ...(name === undefined ? ["value"] : ["schemas", name])];
    this.homes.set(target, keys);
    const copy = hasFields(target)
      ? this.copyFields(target, keys, role)
      : this.copy(target, keys, role);
    return name === undefined ? { value: copy } : { schemas: { [name]: copy } };
  }

  private copy(value: unknown, keys: string[], role: Role): unknown {
    if (Array.isArray(value)) {
      const itemRole = role === "schemas" ? "schema" : role;
      return value.map((item, index) => this.copy(item, [...keys, String(index)], itemRole));
    }
    if (!hasFields(value)) return value;

    // A YAML alias puts one value in several places, which JSON can only say with a `$ref`.
    const name = this.description.references.nameOf(value);
    const keepsName = nameAt(OFFLINE, keys) === name;
    const isElsewhere = this.homes.has(value) || (name !== undefined && !keepsName);
    if (isElsewhere && ((role === "schema" && !isReference(value)) || this.open.has(value))) {
      const holder = {};
      this.pending.push({ holder, key: "$ref", target: value, role });
      return holder;
    }
    if (!isElsewhere && keepsName) this.homes.set(value, keys);
    return this.copyFields(value, keys, role);
  }

  private copyFields(value: Fields, keys: string[], role: Role): Fields {
    this.open.add(value);
    const entries = Object.entries(value).map(([key, inner]) => [
      key,
      this.copy(inner, [...keys, key], roleOf(key, keys, role)),
    ]);
    this.open.delete(value);

    const copy = Object.fromEntries(entries) as Fields;
    if (isReference(value)) this.redirect(copy, "$ref", role);
    if (role === "mapping") for (const tag of Object.keys(copy)) this.redirectTag(copy, tag);
    if (role !== "structure") return copy;
    if (typeof copy.operationRef === "string") {
      copy.operationRef = withoutSecrets(copy.operationRef);
    }
    if (Array.isArray(copy.servers)) copy.servers = copy.servers.map((it) => this.pinServer(it));
    return copy;
  }

  /** A mapping finds its schema by name, also in another file where no `$ref` leads to it. */
  private redirectTag(mapping: Fields, tag: string): void {
    const { references, components } = this.description;
    const name = mappedName(mapping[tag]);
    const target = Object.hasOwn(components, name) ? undefined : references.named(name);
    if (target) this.pending.push({ holder: mapping, key: tag, target, role: "schema" });
    else this.redirect(mapping, tag, "schema");
  }

  private redirect(holder: Fields, key: string, role: Role): void {
    const $ref = holder[key];
    if (typeof $ref !== "string") return;
    const target = this.description.references.target({ $ref });
    if (target !== undefined) {
      this.referenced.add($ref);
      this.pending.push({ holder, key, target, role });
    } else if (/^https?:/i.test($ref)) {
      holder[key] = withoutSecrets($ref);
    }
  }

  /** A relative URL means nothing once the description has left its server. */
  private pinServer(server: unknown): unknown {
    const written = textOf(fieldsOf(server).url);
    if (written === undefined) return server;
    const url = serverUrl([server], this.description.url);
    const isPinned = url === serverUrl([server], OFFLINE);
    return { ...fieldsOf(server), url: isPinned ? withoutSecrets(written) : url };
  }
}

function roleOf(key: string, parentKeys: string[], parent: Role): Role {
  switch (parent) {
    case "schemas":
      return "schema";
    case "schema":
      return ROLES_IN_SCHEMA.get(key) ?? "data";
    case "discriminator":
      return key === "mapping" ? "mapping" : "data";
    case "structure":
      if (key === "schemas" && parentKeys.at(-1) === "components") return "schemas";
      if (/^examples?$/.test(key)) return "data";
      return key === "schema" ? "schema" : "structure";
    default:
      return "data";
  }
}

function pointerTo(keys: string[]): string {
  const steps = keys.map((key) => key.replaceAll("~", "~0").replaceAll("/", "~1"));
  return ["#", ...steps.map((step) => encodeURI(step).replaceAll("#", "%23"))].join("/");
}
