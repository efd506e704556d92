// Gathers the inputs of a `batch` tool, or the calls that a tool can merge, as `httpCall` does with
// `http.batch`. They are merged before they start, so that traces, `concurrency` and timeouts count
// what is really sent.
import DataLoader from "dataloader";
import type { StandardMetadata } from "../../base/call-handle.js";
import type { ToolFn } from "../../base/tool-types.js";
import { LASTING } from "../frame.js";
import type { Interrupt, Pending } from "../outcome.js";
import {
  BatchCall,
  BatchItem,
  inputsOf,
  withoutCancelled,
  type Asker,
  type Packer,
} from "./batch-call.js";
import { checkCount, startInTurn } from "./concurrency.js";
import { entryFor, newEntry, type Entry } from "./input-cache.js";

/** What the input's own result will be, or undefined if it has to be a call of its own. */
export function addToBatch(asker: Asker, tool: ToolFn): Interrupt | undefined {
  const { batch, bulk } = tool.bridge as StandardMetadata;
  const member = batch ? undefined : bulk?.memberOf(asker.input);
  if (!batch && !member) return undefined;

  const { tables } = asker.run.request;
  const queues = (tables.batches ??= new Map<ToolFn, Entry>());
  let ofTool = queues.get(tool);
  if (!ofTool) queues.set(tool, (ofTool = newEntry()));
  if (member) {
    const { common, key, keyText } = member;
    const entry = entryFor(ofTool, common);
    entry.value ??= new BatchQueue((keys) => bulk!.inputsFor(common, keys));
    return (entry.value as BatchQueue).addOnce({ ...asker, input: key }, keyText);
  }
  if (!ofTool.value) {
    const size = (typeof batch === "object" ? batch.maxBatchSize : undefined) ?? Infinity;
    const invalid = checkCount(asker.site, "maxBatchSize", size);
    if (invalid) return invalid;
    ofTool.value = new BatchQueue((inputs) => inChunks(inputs, size));
  }
  return (ofTool.value as BatchQueue).add(asker).result;
}

function inChunks(inputs: unknown[], size: number): ReturnType<Packer> {
  const chunks = [];
  for (let start = 0; start < inputs.length; start += size) {
    const input = inputs.slice(start, start + size);
    chunks.push({ input, count: input.length });
  }
  return chunks;
}

class BatchQueue {
  private items: BatchItem[] = [];
  private byKey: Map<string, BatchItem> | undefined = undefined;
  /** It decides when a wave is complete. Its key is the whole wave, since it spends a promise on each. */
  private readonly loader = new DataLoader<this, void>(async () => [this.flush()], {
    cache: false,
  });

  constructor(private readonly pack: Packer) {}

  add(asker: Asker): BatchItem {
    const item = new BatchItem(asker);
    if (this.items.push(item) === 1) {
      asker.run.request.queuedCount++;
      void this.loader.load(this);
    }
    return item;
  }

  /** Those who ask for one key in a wave share its result. */
  addOnce(asker: Asker, key: string): Pending {
    const byKey = (this.byKey ??= new Map<string, BatchItem>());
    if (byKey.has(key)) (byKey.get(key)!.others ??= []).push(asker);
    else byKey.set(key, this.add(asker));
    return byKey.get(key)!.result;
  }

  private flush(): void {
    const { items, pack } = this;
    this.items = [];
    this.byKey = undefined;
    const { request } = items[0]!.first.run;
    request.queuedCount--;
    request.enter(() => {
      const wanted = withoutCancelled(items);
      let start = 0;
      // A `BatchCall` looks at its own items when its turn comes.
      for (const { input, count } of wanted.length > 0 ? pack(inputsOf(wanted)) : []) {
        startInTurn(new BatchCall(wanted.slice(start, (start += count)), pack), input, LASTING);
      }
    });
  }
}
