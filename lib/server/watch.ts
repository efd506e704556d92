import { stat } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../base/values.js";
import type { GatewayFiles } from "./files.js";

const POLL_MS = 250;
const SETTLE_MS = 50;

type Find = () => Promise<GatewayFiles>;

/**
 * Repeats the search for files and compares what it finds. Unlike the system's events, that works
 * the same for a save by rename, a replaced folder, a symbolic link and a container's mount.
 */
export class FileWatcher {
  private isStopped = false;

  private constructor(
    private readonly find: Find,
    private loaded: string,
  ) {}

  static async create(find: Find): Promise<FileWatcher> {
    return new FileWatcher(find, await fingerprint(find));
  }

  /** `onChange` must not reject. Its calls never overlap. */
  start(onChange: () => Promise<void>): void {
    void this.poll(onChange);
  }

  stop(): void {
    this.isStopped = true;
  }

  private async poll(onChange: () => Promise<void>): Promise<void> {
    for (await sleep(POLL_MS); !this.isStopped; await sleep(POLL_MS)) {
      const current = await fingerprint(this.find);
      if (current === this.loaded) continue;
      // An editor may be halfway through a save.
      await sleep(SETTLE_MS);
      if (current !== (await fingerprint(this.find))) continue;
      this.loaded = current;
      await onChange();
    }
  }
}

async function fingerprint(find: Find): Promise<string> {
  try {
    const { bridges, schemas } = await find();
    return (await Promise.all([...bridges, ...schemas].map(describeFile))).join("\n");
  } catch (error) {
    // The reload meets the same error, and reports it.
    return messageOf(error);
  }
}

async function describeFile(file: string): Promise<string> {
  const { ino, size, mtimeMs, ctimeMs } = await stat(file);
  return [file, ino, size, mtimeMs, ctimeMs].join(" ");
}
