// YAML reads `08` and `1.10` as numbers, and then nothing says how they were spelled.
import { isAlias, isScalar, isSeq, visit, type Document, type Scalar } from "yaml";

/** Gives back their spelling to the values that a schema of strings lists. */
export function keepTextAsWritten(document: Document): void {
  const resolved = (node: unknown): unknown => (isAlias(node) ? node.resolve(document) : node);
  const scalarsIn = (written: unknown): Scalar[] => {
    const node = resolved(written);
    return (isSeq(node) ? node.items.map(resolved) : [node]).filter((item) => isScalar(item));
  };

  visit(document, {
    Map(_, schema) {
      const values = ["enum", "const", "default"].flatMap((key) =>
        scalarsIn(schema.get(key, true)),
      );
      if (values.length === 0) return;
      const types = scalarsIn(schema.get("type", true)).map(({ value }) => String(value));
      const isText = types.filter((type) => type !== "null").join() === "string";
      const isAmongText = types.length === 0 && values.some((it) => typeof it.value === "string");
      for (const scalar of values) {
        const { value, source } = scalar;
        if (value === null || typeof value === "string" || source === undefined) continue;
        if (isText || (isAmongText && source !== String(value))) scalar.value = source;
      }
    },
  });
}
