import { withPublicView } from "../../base/public-view.js";
import type { CallSource } from "./source.js";

/** One of our own limits has kept a request from being sent. */
export class UnavailableError extends Error {
  /** `reason` is shown to clients, and `detail` is not. */
  constructor(
    reason: string,
    detail: string,
    /** Set if other callers would not have been refused. */
    private readonly onlyFor?: string,
  ) {
    super(`${detail}: ${reason}`);
    withPublicView(this, {
      message: `The upstream service is unavailable: ${reason}`,
      extensions: { code: "UPSTREAM_UNAVAILABLE" },
    });
  }

  /** Whether a call that shared the refused request might be let through by itself. */
  spares({ caller }: CallSource): boolean {
    return this.onlyFor !== undefined && this.onlyFor !== caller;
  }
}
