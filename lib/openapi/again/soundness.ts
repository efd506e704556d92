// Lines may merge cleanly into a file that no longer loads.
import { definitionsIn } from "../../graphql/schema/join.js";
import { parseFile } from "../../parser/parse-file.js";
import { Problems } from "../../parser/problems.js";

/** Whether a schema or bridge file parses, and declares nothing twice. */
export function isSound(filename: string, text: string): boolean {
  const names = filename.endsWith(".graphql")
    ? namesInSchema(filename, text)
    : namesInBridges(text);
  return names !== undefined && new Set(names).size === names.length;
}

function namesInSchema(filename: string, text: string): string[] | undefined {
  try {
    return definitionsIn(filename, text).flatMap((definition) => {
      if (!("name" in definition) || !definition.name) return [];
      const type = definition.name.value;
      const fields = ("fields" in definition && definition.fields) || [];
      const values = ("values" in definition && definition.values) || [];
      const members = [...fields, ...values].map(({ name }) => `${type}.${name.value}`);
      return definition.kind.endsWith("Extension") ? members : [type, ...members];
    });
  } catch {
    return undefined;
  }
}

/** As in `bridge Query.me`. Undefined if the text does not parse. */
export function namesInBridges(text: string): string[] | undefined {
  const problems = new Problems([{ text }]);
  const file = problems.withinLimits(() => parseFile(0, problems));
  if (!file || !problems.isEmpty) return undefined;
  return file.blocks.map(({ kind, name }) => `${kind} ${name.text}`);
}
