import type { Diagnostic } from "../base/diagnostic.js";

/** The checks that come on top of parsing. Users write these names in flags and comments. */
export const SEVERITIES = {
  "unknown-tool": "error",
  "unknown-constant": "error",
  "unknown-type": "error",
  "unknown-field": "error",
  "unknown-argument": "error",
  "missing-field": "error",
  "list-mismatch": "error",
  "type-mismatch": "error",
  "quoted-boolean": "error",
  "unread-write": "error",
  "idle-undo": "error",
  "string-plus": "error",
  "unencoded-url": "error",
  "access-rule": "error",
  subscription: "error",
  "polled-write": "error",
  "unreadable-description": "error",
  "unknown-endpoint": "error",
  "missing-parameter": "error",
  "unknown-result": "error",
  "unknown-parameter": "warning",
  deprecated: "warning",
  "unbridged-field": "warning",
  "quoted-number": "warning",
  "unknown-input": "warning",
  "unused-handle": "warning",
  "dead-wire": "warning",
  "constant-handle": "warning",
  "constant-placeholder": "warning",
  "dollar-placeholder": "warning",
  "n-plus-one": "warning",
  "guessed-write": "warning",
  "late-check": "warning",
  "unforced-check": "warning",
  "http-input": "warning",
  "unknown-check": "warning",
} as const satisfies Record<string, Diagnostic["severity"]>;

export type RuleName = keyof typeof SEVERITIES;

export const RULE_NAMES = Object.keys(SEVERITIES) as RuleName[];

export function isRuleName(name: string): name is RuleName {
  return Object.hasOwn(SEVERITIES, name);
}
