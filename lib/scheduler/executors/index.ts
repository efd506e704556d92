import { canCompile } from "../../base/generated-code.js";
import type { ExecutorName } from "../options.js";
import type { Executor } from "../plan/model.js";
import { compile } from "./compiled.js";
import { interpret } from "./interpreted.js";

export function executorNamed(name: ExecutorName | undefined): Executor {
  if (name === "interpreted") return interpret;
  if (name !== undefined && name !== "compiled") {
    throw new TypeError(`executor must be "compiled" or "interpreted", but got "${String(name)}"`);
  }
  if (canCompile()) return compile;
  if (name === undefined) return interpret;
  throw new Error('This platform does not allow generated code: use executor "interpreted"');
}
