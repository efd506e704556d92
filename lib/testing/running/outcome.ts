// What comes of running a test.
import type { Fields } from "../../base/values.js";
import type { CallSettings, HttpRequest, SendRequest } from "../../upstream/types.js";
import type { Answer, StandIn, Test, Texts } from "../files/model.js";
import { nearest, type Place } from "../files/values.js";

export interface Problem {
  message: string;
  place: Place;
  details?: string[];
}

export interface Result {
  data: unknown;
  errors: { message: string; path?: unknown[]; extensions?: Fields }[];
}

/** What the gateway has answered. */
export interface Reply extends Result {
  status: number;
  headers: Headers;
  /** The results of a subscription, which has no data and errors of its own. */
  events?: Result[];
}

/** A request to an upstream. */
export interface Exchange {
  request: HttpRequest;
  settings: CallSettings;
  /** Undefined if none was listed. */
  answer: Answer | undefined;
  /** The user's tool that has made it in the course of a write. */
  writingTool?: string | undefined;
}

/** How one run of a test meets the world. */
export interface Surroundings {
  env: Readonly<Texts>;
  upstream: SendRequest;
  /** Asked after each poll of a subscription. Without it there is one. */
  pollsAgain?: () => boolean;
  tools: Record<string, StandIn>;
  /** Whether the user's own tools may write. */
  allowsWrites: boolean;
}

export interface Findings {
  problems: Problem[];
  warnings: Problem[];
  /** The warnings and errors that the gateway logged, which tell what it hid from the client. */
  log: string[];
  /** The reads that gave undefined, which is what a misspelt name does. */
  undefinedReads: Place[];
}

export interface Outcome extends Findings {
  reply: Reply;
  /** What the first call of each of the user's tools that wrote has given. */
  writes: Record<string, StandIn>;
}

export interface Verdict extends Findings {
  name: string;
  place: Place;
  isRecorded: boolean;
  milliseconds: number;
}

export function noFindings(): Findings {
  return { problems: [], warnings: [], log: [], undefinedReads: [] };
}

/** With each of their texts rewritten. */
export function rewritten(findings: Findings, rewrite: (text: string) => string): Findings {
  const inProblem = ({ message, place, details = [] }: Problem): Problem => {
    return { message: rewrite(message), place, details: details.map(rewrite) };
  };
  return {
    problems: findings.problems.map(inProblem),
    warnings: findings.warnings.map(inProblem),
    log: findings.log.map(rewrite),
    undefinedReads: findings.undefinedReads,
  };
}

/** One that is about the test as a whole. */
export function problemOf({ written }: Test, message: string, ...details: string[]): Problem {
  return { message, place: nearest(written, ["name"]), details };
}
