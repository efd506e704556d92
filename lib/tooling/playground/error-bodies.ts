import type { Logger } from "../../base/tool-types.js";
import type { ToolTrace } from "../../base/trace-types.js";
import { hasFields } from "../../base/values.js";

/** What upstreams said when they refused a call. Only its log line has that, with secrets redacted. */
export class ErrorBodies {
  private readonly byCall = new Map<string, Set<string>>();
  private readonly byMessage = new Map<string, Set<string>>();

  /** The logger for the run. It passes every line on. */
  listenTo(logger: Logger | undefined): Logger {
    return {
      ...logger,
      error: (fields: unknown, ...rest: unknown[]) => {
        this.note(fields);
        logger?.error?.(fields, ...rest);
      },
    };
  }

  ofCall({ tool, durationMs, error }: ToolTrace): string | undefined {
    return error === undefined ? undefined : onlyOne(this.byCall.get(`${tool} ${durationMs}`));
  }

  ofMessage(message: string): string | undefined {
    return onlyOne(this.byMessage.get(message));
  }

  private note(fields: unknown): void {
    if (!hasFields(fields) || typeof fields.err !== "string") return;
    const body = typeof fields.body === "string" ? fields.body : "";
    add(this.byCall, `${fields.tool} ${fields.durationMs}`, body);
    add(this.byMessage, fields.err, body);
  }
}

function add(bodies: Map<string, Set<string>>, key: string, body: string): void {
  bodies.set(key, (bodies.get(key) ?? new Set<string>()).add(body));
}

/** No body is better than that of another call. */
function onlyOne(bodies: Set<string> | undefined): string | undefined {
  const [body] = bodies?.size === 1 ? bodies : [];
  return body || undefined;
}
