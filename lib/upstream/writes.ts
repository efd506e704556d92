// What became of a write. An `undo` has to know whether one that failed may have been made.
import { hasFields } from "../base/values.js";
import { wasNeverSent } from "./connection-errors.js";
import { isSuccess } from "./response.js";
import type {
  CallSettings,
  HttpCallInput,
  HttpRequest,
  HttpResponse,
  SendRequest,
  WriteProgress,
} from "./types.js";

/** The errors, and whole responses outside 2xx, of the writes that may have been made. */
const doubtful = new WeakSet<object>();

export function newWrite(): WriteProgress {
  return { mayBeMade: false, isAnswered: false, hasBecomeRead: false };
}

/** A proxy has given up waiting for the answer, so the write may yet be made. */
const GATEWAY_TIMEOUT = 504;

/** A transport tells of the status at once, since reading the body may yet fail. */
export function noteStatus({ write }: CallSettings, status: number): void {
  if (!write) return;
  write.isAnswered = true;
  write.mayBeMade ||= isSuccess({ status }) || status === GATEWAY_TIMEOUT;
}

/** Notes each exchange of a write that broke off with no answer. */
export function trackingWrites(send: SendRequest): SendRequest {
  async function track(
    request: HttpRequest,
    settings: CallSettings,
    write: WriteProgress,
  ): Promise<HttpResponse> {
    settings.cancellation.throwIfAborted();
    write.isAnswered = false;
    try {
      return await send(request, settings);
    } catch (error) {
      if (!write.isAnswered && !wasNeverSent(error)) write.mayBeMade = true;
      throw error;
    }
  }

  return (request, settings) =>
    settings.write ? track(request, settings, settings.write) : send(request, settings);
}

/** For what a call that did not succeed throws or gives. */
export function noteFailure(failure: unknown, settings: CallSettings | undefined): void {
  const isObject = typeof failure === "object" && failure !== null;
  if (isObject && settings?.write?.mayBeMade) doubtful.add(failure);
}

/** Takes the error of a call, or a result that `wasRefused`. */
export function mayHaveWritten(failure: unknown): boolean {
  return doubtful.has(failure as object);
}

export function wasRefused(input: unknown, result: unknown): boolean {
  if ((input as HttpCallInput | undefined)?.http?.response !== "full") return false;
  return hasFields(result) && !isSuccess({ status: Number(result.status) });
}
