// What a new description has dropped. A read of that is broken for sure, even where the object may
// have other fields or a fallback has that one.
import { fieldNamesOf, fieldsIn, itemsOf, objectsIn, Pairs, typeAt } from "./data-types.js";
import type { DataField, DataType, Endpoint, Form } from "./model.js";

const REMOVED: DataField = { type: () => [], isRemoved: true };

export class Removals {
  private readonly compared = new Pairs<Form, Form | undefined>();

  constructor(private readonly former: Endpoint[]) {}

  /** Marks them in the types of its answer. */
  markIn({ method, path, answer }: Endpoint): void {
    const same = this.former.filter((it) => it.method === method && it.path === path);
    if (same.length === 1) this.compare(same[0]!.answer(), answer());
  }

  private compare(before: DataType, after: DataType): void {
    if (after.filter((form) => this.compared.add(form, before[0])).length === 0) return;
    this.compare(itemsOf(before), itemsOf(after));
    const kept = new Set(fieldNamesOf(after));
    const former = new Set(fieldNamesOf(before));
    for (const [name, field] of fieldsIn(after)) {
      if (kept.has(name) && !former.has(name)) field.isAdded = true;
    }
    for (const name of former) {
      if (kept.has(name)) this.compare(typeAt(before, [name]), typeAt(after, [name]));
      else for (const form of objectsIn(after)) form.fields().set(name, REMOVED);
    }
  }
}
