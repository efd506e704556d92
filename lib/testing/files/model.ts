import type { Source } from "../../base/source.js";
import type { Fields } from "../../base/values.js";
import type { Located } from "./values.js";

export type Texts = Record<string, string>;

export interface TestFile {
  /** As it is on disk. */
  source: Source;
  env: Texts;
  tests: Test[];
  written: Located;
}

export interface Test {
  name: string;
  query: string;
  operationName?: string;
  variables?: Fields;
  headers?: Texts;
  auth?: Fields;
  upstream?: Entry[];
  tools?: Record<string, StandIn>;
  expect?: Expectation;
  written: Located;
}

/** One request that a test makes, and its answer. */
export interface Entry extends Answer {
  request: string;
  requestBody?: unknown;
  requestHeaders?: Texts;
}

export interface Answer {
  status?: number;
  responseHeaders?: Texts;
  response?: unknown;
  responseBase64?: string;
  events?: ListedEvent[];
  fail?: "timeout" | "connection";
}

export interface ListedEvent {
  event?: string;
  id?: string;
  data: unknown;
}

export interface StandIn {
  result?: unknown;
  error?: unknown;
}

export interface ExpectedResult {
  data?: unknown;
  errors?: ExpectedError[];
}

export interface Expectation extends ExpectedResult {
  events?: ExpectedResult[];
  status?: number;
  headers?: Texts;
}

export interface ExpectedError {
  path?: unknown;
  code?: string;
  message?: string;
}
