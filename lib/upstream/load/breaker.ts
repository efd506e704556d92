// Leaves an endpoint alone while it keeps failing. An endpoint is an origin and a place in the files.
import { ConnectionError, describeRequest } from "../errors.js";
import type { CallSettings, HttpRequest, HttpResponse, SendRequest } from "../types.js";
import type { SendWatched, Watcher } from "../watcher.js";
import { isOurDoing } from "./blame.js";
import { Circuit, CommonCircuit, type Attempt } from "./circuit.js";
import { boundedMemory } from "./memory.js";
import { UnavailableError } from "./refusal.js";
import type { CallSource } from "./source.js";

const FAILING_STATUSES = new Set([502, 503, 504]);
const FORGET_AFTER_MS = 600_000;

export function breaking(send: SendWatched, breakers: Breakers | undefined): SendRequest {
  if (!breakers) return send;
  return (request, settings) => {
    const trial = new Trial(breakers, request, settings);
    const refusal = breakers.admit(trial);
    return refusal ? Promise.reject(refusal) : send(request, settings, trial);
  };
}

interface Endpoint {
  /** Undefined if the latest call of any caller went well. */
  common: CommonCircuit | undefined;
}

export class Breakers {
  /** Only those that have failed lately, so a call to any other never works out its caller. */
  private readonly endpoints = boundedMemory<Endpoint>(FORGET_AFTER_MS);
  private readonly ofCallers = boundedMemory<Circuit>(FORGET_AFTER_MS);

  constructor(private readonly settingName: string) {}

  /** Gives the refusal, if there is one. */
  admit(trial: Trial): Error | undefined {
    const endpoint = this.endpointOf(trial);
    if (!endpoint || trial.source.isUndo) return undefined;
    const { common } = endpoint;
    const now = Date.now();
    if (common?.refuses(now)) return this.refuse(trial, undefined);

    const { caller } = trial;
    const own = this.ofCallers.get(trial.callerKey);
    if (own?.refuses(now) || common?.holdsBack(caller, now)) return this.refuse(trial, caller);
    common?.letThrough(trial, now);
    own?.letThrough(trial, now);
    return undefined;
  }

  noteSuccess(trial: Trial): void {
    const endpoint = this.endpointOf(trial);
    if (!endpoint) return;
    endpoint.common = undefined;
    this.ofCallers.delete(trial.callerKey);
  }

  noteFailure(trial: Trial): void {
    const now = Date.now();
    const common = this.endpointOf(trial)?.common ?? new CommonCircuit();
    const own = this.ofCallers.get(trial.callerKey) ?? new Circuit();
    common.noteFailure(trial, now);
    own.noteFailure(trial, now);
    // Setting them again is what keeps them from being forgotten.
    this.endpoints.set(trial.endpointKey, { common });
    this.ofCallers.set(trial.callerKey, own);
  }

  abandon(trial: Trial): void {
    const endpoint = this.endpointOf(trial);
    if (!endpoint) return;
    endpoint.common?.abandon(trial);
    this.ofCallers.get(trial.callerKey)?.abandon(trial);
  }

  private endpointOf(trial: Trial): Endpoint | undefined {
    return this.endpoints.size === 0 ? undefined : this.endpoints.get(trial.endpointKey);
  }

  private refuse({ request, source }: Trial, onlyFor: string | undefined): Error {
    source.countHit("breaker");
    const reason = `calls are paused, since it keeps failing (${this.settingName})`;
    return new UnavailableError(reason, `${describeRequest(request)} was not sent`, onlyFor);
  }
}

/** One attempt of a call, with its redirects. */
class Trial implements Watcher, Attempt {
  private knownKey: string | undefined = undefined;

  constructor(
    private readonly breakers: Breakers,
    readonly request: HttpRequest,
    private readonly settings: CallSettings,
  ) {}

  get source(): CallSource {
    return this.settings.source!;
  }

  get caller(): string {
    return this.source.caller;
  }

  get endpointKey(): string {
    return (this.knownKey ??= `${this.request.url.origin} ${this.source.place}`);
  }

  get callerKey(): string {
    return `${this.endpointKey}\n${this.caller}`;
  }

  get deadline(): number {
    return this.settings.deadline;
  }

  answered(response: HttpResponse): HttpResponse {
    if (FAILING_STATUSES.has(response.status)) this.breakers.noteFailure(this);
    else this.breakers.noteSuccess(this);
    return response;
  }

  failed(error: unknown): never {
    const { breakers, settings } = this;
    const isUnanswered = error instanceof ConnectionError || settings.cancellation.aborted;
    if (isOurDoing(error, settings)) breakers.abandon(this);
    else if (isUnanswered) breakers.noteFailure(this);
    // Such as a body that is too large, which only a live endpoint sends.
    else breakers.noteSuccess(this);
    throw error;
  }
}
