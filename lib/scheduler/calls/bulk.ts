// Calls that a tool can merge, as `httpCall` does with `http.batch`. They are merged before they
// start, so that traces, `concurrency` and timeouts count what is really sent.
import DataLoader from "dataloader";
import type { BulkMember, StandardMetadata } from "../../base/call-handle.js";
import type { ToolFn } from "../../base/tool-types.js";
import { Pending, STOPPED, type Outcome } from "../outcome.js";
import type { CallSite } from "../plan/model.js";
import type { Run } from "../run.js";
import { BatchCall, type Claim } from "./batch-call.js";
import { startInTurn } from "./concurrency.js";
import { entryFor, newEntry } from "./input-cache.js";
import { LASTING, type Need } from "./need.js";

interface Asker {
  run: Run;
  site: CallSite;
  member: BulkMember;
  need: Need;
  result: Pending;
}

export function addToBulk(tool: ToolFn, asking: Omit<Asker, "result">): Pending {
  const { request } = asking.run;
  const entry = entryFor((request.tables.bulks ??= newEntry()), [tool, asking.member.common]);
  entry.value ??= new DataLoader<Asker, void>(
    async (askers) => {
      request.enter(() => send(tool, askers));
      return askers.map(() => undefined);
    },
    { cache: false },
  );
  const asker = { ...asking, result: new Pending() };
  void (entry.value as DataLoader<Asker, void>).load(asker);
  return asker.result;
}

function send(tool: ToolFn, askers: readonly Asker[]): void {
  const byKey = new Map<string, KeyClaim>();
  for (const asker of askers) {
    const { member, need, run, result } = asker;
    if (run.request.hasEnded() || need.hasLapsed()) result.settle(STOPPED);
    else if (byKey.has(member.keyText)) byKey.get(member.keyText)!.askers.push(asker);
    else byKey.set(member.keyText, new KeyClaim([asker]));
  }

  const claims = [...byKey.values()];
  const keys = claims.map(({ askers: [first] }) => first!.member.key);
  const { bulk } = tool.bridge as StandardMetadata;
  let start = 0;
  for (const { input, count } of bulk!.inputsFor(askers[0]!.member.common, keys)) {
    const own = claims.slice(start, (start += count));
    const all = own.flatMap((claim) => claim.askers);
    const { run, site } = all[0]!;
    const call = new BatchCall({ run, site, claims: own });
    startInTurn(call, input, needOfAll(all));
  }
}

function needOfAll(askers: Asker[]): Need {
  return { hasLapsed: () => askers.every(({ need }) => need.hasLapsed()) };
}

/** All who asked for one key. */
class KeyClaim implements Claim {
  readonly count = 1;
  /** A merged input cannot be taken apart again, so it lapses only as a whole. */
  readonly need = LASTING;

  constructor(readonly askers: Asker[]) {}

  get sites(): CallSite[] {
    return this.askers.map(({ site }) => site);
  }

  deliver(outcomes: readonly Outcome[], from: number): void {
    for (const { result } of this.askers) result.settle(outcomes[from]);
  }
}
