// Lets `bridgeflow test` see the runs of a document. Nothing else is watched, and so pays nothing.
import type { BridgeDocument, Path } from "../graph/model.js";
import type { Run } from "./run.js";

export interface RunWatcher {
  onRun(run: Run): void;
  /** For this, the document runs on the interpreter. */
  onRead(path: Path, value: unknown): void;
}

const watchers = new WeakMap<BridgeDocument, RunWatcher>();

/** To be called before the document's first run. */
export function watchRuns(document: BridgeDocument, watcher: RunWatcher): void {
  watchers.set(document, watcher);
}

export function watcherOf(document: BridgeDocument): RunWatcher | undefined {
  return watchers.get(document);
}
