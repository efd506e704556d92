import { declareObjectMaker } from "../../base/generated-code.js";

/** Values that a piece of generated code refers to by name. */
export class Constants {
  private readonly names = new Map<unknown, string>();

  nameOf(value: unknown): string {
    if (!this.names.has(value)) this.names.set(value, `$${this.names.size}`);
    return this.names.get(value)!;
  }

  get values(): unknown[] {
    return [...this.names.keys()];
  }

  declarations(): string {
    return [...this.names.values()]
      .map((name, at) => `const ${name} = constants[${at}];`)
      .join("\n");
  }
}

/** A function to be made: by which factory, from what, and where it goes. */
interface Piece {
  factory: number;
  constants: unknown[];
  install: (made: never) => void;
}

let programCount = 0;

type Factory = (constants: unknown[]) => never;

/**
 * The generated functions of one plan. Those that differ only in their constants share their code.
 * V8 would otherwise warm up each separately, and hundreds of calls would run slower than interpreted.
 */
export class Program {
  private readonly pieces: Piece[] = [];
  private readonly factories = new Map<string, number>();
  private readonly makers = new Map<string, { name: string; keys: string[] }>();

  /** The name of a constructor that takes the values of these keys. */
  makerOf(keys: string[]): string {
    const id = JSON.stringify(keys);
    if (!this.makers.has(id)) this.makers.set(id, { name: `Row${this.makers.size}`, keys });
    return this.makers.get(id)!.name;
  }

  /** `write` gives the source of a function, and `install` gets that function on `link`. */
  add<Made>(write: (constants: Constants) => string, install: (made: Made) => void): void {
    const constants = new Constants();
    const code = write(constants);
    const source = `function (constants) {\n${constants.declarations()}\nreturn ${code};\n}`;
    if (!this.factories.has(source)) this.factories.set(source, this.factories.size);
    this.pieces.push({
      factory: this.factories.get(source)!,
      constants: constants.values,
      install,
    });
  }

  /** `runtime` is what the code may name, besides its constants. */
  link(runtime: Record<string, unknown>): void {
    const makers = [...this.makers.values()].map(({ name, keys }) =>
      declareObjectMaker(name, keys),
    );
    // V8 pools what it learns of equal sources, and would then inline no plan's own constants.
    const source = `"use strict"; // Program ${programCount++}
      const { ${Object.keys(runtime).join(", ")} } = runtime;
      ${makers.join("\n")}
      return [${[...this.factories.keys()].join(",\n")}];`;
    const factories = new Function("runtime", source)(runtime) as Factory[];
    for (const { factory, constants, install } of this.pieces) {
      install(factories[factory]!(constants));
    }
  }
}
