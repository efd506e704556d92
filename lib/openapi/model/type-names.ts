import { textOf } from "../read/loose.js";
import { Namespace, pascalCase } from "./names.js";
import type { Schema } from "./schemas.js";

const BUILT_IN = ["Query", "Mutation", "Subscription", "String", "Int", "Float", "Boolean", "ID"];
const MAX_TITLE_WORDS = 5;

/** A type is named after its component, or else its title, or else what holds it. */
export class TypeNames {
  private readonly namespace = new Namespace([...BUILT_IN, "JSON", "BigInt"]);
  /** Kept for the components, whichever type happens to be made first. */
  private readonly reserved: Set<string>;

  constructor(
    private readonly prefix: string,
    componentNames: string[],
  ) {
    this.reserved = new Set(componentNames.map((name) => pascalCase(prefix, name)));
  }

  ownName({ name, keywords }: Schema): string | undefined {
    const title = textOf(keywords.title);
    const isName = title !== undefined && title.split(/\s+/).length <= MAX_TITLE_WORDS;
    return pascalCase(name ?? (isName ? title : "")) || undefined;
  }

  /** What the names of the types inside it start with. */
  stem(schema: Schema, hint: string): string {
    return this.ownName(schema) ?? hint;
  }

  claim(schema: Schema, hint: string, suffix = "", ifTaken = suffix ? "Data" : "Type"): string {
    const own = this.ownName(schema);
    const spell = (stem: string, ending = ""): string =>
      pascalCase(this.prefix, stem, ending, stem.endsWith(suffix) && !ending ? "" : suffix);
    const stems = schema.name !== undefined && own ? [own] : [own ?? hint, hint];
    const wishes = [...stems.map((stem) => spell(stem)), spell(stems.at(-1)!, ifTaken)];
    const component = pascalCase(this.prefix, schema.name ?? "");
    const free = wishes.filter((wish) => wish === component || !this.reserved.has(wish));
    return this.namespace.claim(free, `${wishes.at(-1)}2`);
  }

  /** For a type of our own making. */
  claimOwn(name: string): string {
    const wishes = [pascalCase(this.prefix, name), pascalCase(this.prefix, "Upload", name)];
    return this.namespace.claim(wishes.filter((wish) => !this.reserved.has(wish)));
  }
}
