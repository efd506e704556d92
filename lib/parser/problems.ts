import { renderDiagnostic, type Diagnostic } from "../base/diagnostic.js";
import { BridgeSyntaxError, withDetails } from "../base/errors.js";
import { MAX_DIAGNOSTICS, MAX_NESTING } from "../base/limits.js";
import { locate, type Source, type Span } from "../base/source.js";

const PROBLEMS_IN_MESSAGE = 50;

export interface Problem {
  code: string;
  message: string;
  hint?: string;
  span: Span;
}

/** Thrown when there is no point in reading on. */
export class LimitExceeded {
  constructor(
    readonly message: string,
    readonly span: Span,
  ) {}
}

export function nestedTooDeeply(span: Span): LimitExceeded {
  return new LimitExceeded(`Nested too deeply: the limit is ${MAX_NESTING} levels`, span);
}

/** `names` ends with the one that it starts with. */
export function circularDependency(names: string[], span: Span, hint: string): Problem {
  const message = `Circular dependency detected: ${names.join(" -> ")}`;
  return { code: "cycle", message, hint, span };
}

/** Collects what is wrong with a set of sources. */
export class Problems {
  // Keyed, because a define is lowered once per use and its mistakes should be told once.
  private readonly found = new Map<string, Problem>();

  constructor(readonly sources: Source[]) {}

  get isEmpty(): boolean {
    return this.found.size === 0;
  }

  has(code: string, span: Span): boolean {
    return this.found.has(keyOf(code, span));
  }

  report(problem: Problem): void {
    if (this.has(problem.code, problem.span)) return;
    if (this.found.size >= MAX_DIAGNOSTICS) {
      throw new LimitExceeded(`Stopped after ${MAX_DIAGNOSTICS} problems`, problem.span);
    }
    this.found.set(keyOf(problem.code, problem.span), problem);
  }

  /** Runs `work`. If it exceeds a limit, that becomes a problem and the result is undefined. */
  withinLimits<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (thrown) {
      if (!(thrown instanceof LimitExceeded)) throw thrown;
      const { message, span } = thrown;
      this.found.set(keyOf("limit", span), { code: "limit", message, span });
      return undefined;
    }
  }

  toDiagnostics(): Diagnostic[] {
    return this.inOrder().map(({ code, message, hint, span }) => {
      const source = this.sources[span.source]!;
      const location = locate(source, span);
      return { severity: "error", code, message, hint, filename: source.filename, location };
    });
  }

  toError(): BridgeSyntaxError {
    const diagnostics = this.toDiagnostics();
    const sources = this.inOrder().map(({ span }) => this.sources[span.source]!);
    const paragraphs = diagnostics
      .slice(0, PROBLEMS_IN_MESSAGE)
      .map((diagnostic, index) => renderDiagnostic(diagnostic, sources[index]!));
    if (diagnostics.length > paragraphs.length) {
      paragraphs.push(`… and ${diagnostics.length - paragraphs.length} more problems`);
    }
    return withDetails(new BridgeSyntaxError(paragraphs.join("\n\n"), diagnostics), {
      bridgeLoc: diagnostics[0]?.location,
      bridgeFilename: sources[0]?.filename,
      bridgeSource: sources[0]?.text,
    });
  }

  inOrder(): Problem[] {
    return [...this.found.values()].sort(
      (a, b) => a.span.source - b.span.source || a.span.start - b.span.start,
    );
  }
}

function keyOf(code: string, span: Span): string {
  return `${code} ${span.source} ${span.start}`;
}
