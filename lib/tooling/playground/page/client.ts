import type { Draft, Inspection, RunReport, Session } from "../protocol.js";

export function fetchSession(example = ""): Promise<Session> {
  return ask(`/session?${new URLSearchParams({ example })}`);
}

export function takeStrayErrors(): Promise<string[]> {
  return ask("/stray-errors", { method: "POST" });
}

export function inspectDraft(draft: Draft, signal: AbortSignal): Promise<Inspection> {
  return ask("/inspect", posting(draft, signal));
}

export function runDraft(draft: Draft, signal: AbortSignal): Promise<RunReport> {
  return ask("/run", posting(draft, signal));
}

function posting(draft: Draft, signal: AbortSignal): RequestInit {
  const headers = { "content-type": "application/json" };
  return { method: "POST", headers, body: JSON.stringify(draft), signal };
}

async function ask<Answer>(path: string, init?: RequestInit): Promise<Answer> {
  const response = await fetch(path, init).catch((cause: unknown) => {
    throw new Error("Cannot reach the playground. Is its command still running?", { cause });
  });
  if (!response.ok) throw new Error(await response.text());
  return (await response.json()) as Answer;
}
