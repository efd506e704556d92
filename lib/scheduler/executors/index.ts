import type { ExecutorName } from "../options.js";
import type { Executor } from "../plan/model.js";
import { compile } from "./compiled.js";
import { interpret } from "./interpreted.js";

let allowsGeneratedCode: boolean | undefined;

/** Asked only when needed: under a content security policy, even trying is reported. */
export function canCompile(): boolean {
  try {
    allowsGeneratedCode ??= new Function("return true")() as boolean;
  } catch {
    allowsGeneratedCode = false;
  }
  return allowsGeneratedCode;
}

export function executorNamed(name: ExecutorName | undefined): Executor {
  if (name === "interpreted") return interpret;
  if (name !== undefined && name !== "compiled") {
    throw new TypeError(`executor must be "compiled" or "interpreted", but got "${String(name)}"`);
  }
  if (canCompile()) return compile;
  if (name === undefined) return interpret;
  throw new Error('This platform does not allow generated code: use executor "interpreted"');
}
