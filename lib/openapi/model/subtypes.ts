// A discriminator without a `oneOf` stands for whatever extends its schema.
import type { Fields } from "../../base/values.js";
import { fieldsOf } from "../read/loose.js";
import type { Schema, Schemas } from "./schemas.js";
import { mappedName } from "./tags.js";

export class Subtypes {
  /** The names of the components that extend each. Most descriptions never need them. */
  private byBase: Map<string, string[]> | undefined;

  constructor(
    private readonly schemas: Schemas,
    private readonly components: Fields,
  ) {}

  /** The names of the other schemas that a value of this one may have. */
  of({ name, keywords, parts }: Schema): string[] {
    if (name === undefined || keywords.discriminator === undefined) return [];
    this.byBase ??= this.listByBase();
    // A mapping that it only inherits names its siblings.
    const { mapping } = fieldsOf(parts.at(-1)!.discriminator);
    // So does one that each of them repeats. But `byBase` lacks the subtypes in other files.
    const isSubtype = (other: Schema | undefined): boolean =>
      other?.keywords.discriminator === undefined || other.bases.includes(name);
    const mapped = Object.values(fieldsOf(mapping))
      .map(mappedName)
      .filter((it) => isSubtype(this.schemas.named(it)));
    const names = new Set([...(this.byBase.get(name) ?? []), ...mapped]);
    return [...names].filter((it) => it !== name);
  }

  /** Those subtypes as they are written. One in a file that only a mapping names was never read. */
  written(schema: Schema): unknown[] {
    return this.of(schema).flatMap((name) => this.schemas.component(name) ?? []);
  }

  private listByBase(): Map<string, string[]> {
    const byBase = new Map<string, string[]>();
    for (const [name, written] of Object.entries(this.components)) {
      for (const base of this.schemas.of([written]).bases) {
        if (!byBase.has(base)) byBase.set(base, []);
        byBase.get(base)!.push(name);
      }
    }
    return byBase;
  }
}
