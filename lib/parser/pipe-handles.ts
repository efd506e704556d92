import { Cursor, isKeyword, Mistake } from "./cursor.js";
import { handleNames, possibleHandles, standardToolOf } from "./names.js";
import { parseWith } from "./parse-with.js";
import type { Path } from "./syntax.js";

/**
 * Which names in a body are tools or defines. In `c ? a:b : d` the first colon is a pipe only if
 * `a` is one, and `a` may be declared further down, so this looks ahead. Few bodies ever ask.
 */
export class PipeHandles {
  private pipeable?: Map<string, boolean>;
  private readonly start: number;

  /** `cursor` stands just after the body's opening brace. */
  constructor(
    private readonly cursor: Cursor,
    readonly outer: PipeHandles | undefined,
    private readonly loopVariables: string[],
  ) {
    this.start = cursor.index;
  }

  canPipeInto(path: Path): boolean {
    for (const { name } of possibleHandles(path)) {
      const answer = this.lookUp(name);
      if (answer !== undefined) return answer;
    }
    return standardToolOf(path) !== undefined;
  }

  /** Undefined if neither this body nor one around it declares the name. */
  private lookUp(name: string): boolean | undefined {
    this.pipeable ??= this.scanBody();
    return this.pipeable.get(name) ?? this.outer?.lookUp(name);
  }

  private scanBody(): Map<string, boolean> {
    const { tokens, toSpan, state } = this.cursor;
    const ahead = new Cursor(tokens, toSpan, state);
    const pipeable = new Map<string, boolean>();
    for (const name of this.loopVariables) pipeable.set(name, false);

    ahead.index = this.start;
    for (let depth = 0; depth >= 0 && ahead.token.kind !== "end";) {
      const before = tokens[ahead.index - 1]!.text;
      const mayDeclare = depth === 0 && before !== "." && before !== "?.";
      if (mayDeclare && ahead.atKeyword("with")) {
        scanWith(ahead, pipeable);
        continue;
      }
      const token = ahead.advance();
      const namesAlias = isKeyword(token, "alias")
        ? ahead.peek(1).text === "<-"
        : isKeyword(token, "as") && !["{", ","].includes(ahead.peek(1).text);
      if (mayDeclare && namesAlias) pipeable.set(ahead.token.text, false);
      if (token.text === "{") depth++;
      if (token.text === "}") depth--;
    }
    return pipeable;
  }
}

function scanWith(ahead: Cursor, pipeable: Map<string, boolean>): void {
  try {
    const statement = parseWith(ahead);
    for (const name of handleNames(statement)) pipeable.set(name, !statement.builtIn);
  } catch (thrown) {
    // The parser reports the mistake when it gets there.
    if (!(thrown instanceof Mistake)) throw thrown;
  }
}
