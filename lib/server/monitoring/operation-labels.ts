import type { OperationReport } from "../operations/report.js";

const MAX_NAMES = 200;
const MAX_NAME_LENGTH = 100;

/** Clients choose the names, and each one is kept for good, here and in Prometheus. */
export class OperationLabels {
  private readonly known = new Map<string, string>();

  /** No GraphQL name has brackets, so none can pass for one of ours. */
  labelFor({ name, kind }: OperationReport): string {
    if (kind === undefined) return "(refused)";
    if (name === undefined) return "(anonymous)";
    const label = this.known.get(name);
    if (label !== undefined) return label;
    if (this.known.size === MAX_NAMES || name.length > MAX_NAME_LENGTH) return "(other)";

    // The name is a slice of its query, and would keep all of that in memory.
    const copy = Buffer.from(name).toString();
    this.known.set(copy, copy);
    return copy;
  }
}
