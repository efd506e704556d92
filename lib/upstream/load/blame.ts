import { isTimeout } from "../errors.js";
import type { CallSettings } from "../types.js";
import { UnavailableError } from "./refusal.js";

/** Whether a request ended for a reason on our side or the client's, and so tells nothing. */
export function isOurDoing(error: unknown, { cancellation, source }: CallSettings): boolean {
  if (error instanceof UnavailableError) return true;
  if (!cancellation.aborted) return false;
  return !isTimeout(cancellation.reason) || source?.hasWaited === true;
}
