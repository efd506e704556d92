// What comes of running a test.
import type { Fields } from "../../base/values.js";
import type { CallSettings, HttpRequest, SendRequest } from "../../upstream/types.js";
import type { Answer, StandIn, Texts } from "../files/model.js";
import type { Place } from "../files/values.js";

export interface Problem {
  message: string;
  place: Place;
  details?: string[];
}

/** What the gateway has answered. */
export interface Reply {
  status: number;
  headers: Headers;
  data: unknown;
  errors: { message: string; path?: unknown[]; extensions?: Fields }[];
}

/** A request to an upstream, other than a login's. */
export interface Exchange {
  request: HttpRequest;
  settings: CallSettings;
  /** Undefined if none was listed. */
  answer: Answer | undefined;
}

/** How one run of a test meets the world. */
export interface Surroundings {
  env: Readonly<Texts>;
  upstream: SendRequest;
  tools: Record<string, StandIn>;
  /** Whether the user's own tools may write. */
  allowsWrites: boolean;
}

export interface Outcome {
  reply: Reply;
  problems: Problem[];
  /** The warnings and errors that the gateway logged, which tell what it hid from the client. */
  log: string[];
  /** What the first call of each of the user's tools that wrote has given. */
  writes: Record<string, StandIn>;
}

export interface Verdict {
  name: string;
  place: Place;
  problems: Problem[];
  warnings: Problem[];
  log: string[];
  isRecorded: boolean;
  milliseconds: number;
}
