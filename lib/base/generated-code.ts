// What the engine and the GraphQL executor both need for the code that they write.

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

/**
 * Declares a constructor of ordinary objects with these keys. Unlike a literal, it has no allocation
 * site. If the rows of the first request outlive a collection, V8 puts all that their site ever
 * makes in old space, at three times the cost.
 */
export function declareObjectMaker(name: string, keys: readonly string[]): string {
  const assignments = keys.map((key, index) => {
    const quoted = JSON.stringify(key);
    if (!(key in Object.prototype)) return `this[${quoted}] = v${index};`;
    // An assignment to `__proto__`, or to a frozen `toString`, would make no field.
    const ordinary = "enumerable: true, writable: true, configurable: true";
    return `Object.defineProperty(this, ${quoted}, { value: v${index}, ${ordinary} });`;
  });
  const parameters = keys.map((_, index) => `v${index}`);
  return `const ${name} = function (${parameters.join(", ")}) { ${assignments.join("\n")} };
    ${name}.prototype = Object.prototype;`;
}
