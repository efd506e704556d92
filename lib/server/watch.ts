import { stat } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../base/values.js";
import { log } from "./log.js";

const POLL_MS = 250;
const SETTLE_MS = 50;

type Find = () => Promise<string[]>;
type OnChange = (fingerprint: string) => Promise<void>;

/**
 * Repeats the search for files and compares what it finds. Unlike the system's events, that works
 * the same for a save by rename, a replaced folder, a symbolic link and a container's mount.
 */
export class FileWatcher {
  private isStopped = false;

  private constructor(
    private readonly find: Find,
    private loaded: string,
    private readonly tools: { path: string; seen: string } | undefined,
  ) {}

  static async create(find: Find, toolsPath?: string): Promise<FileWatcher> {
    const tools =
      toolsPath === undefined
        ? undefined
        : { path: toolsPath, seen: await describeModule(toolsPath) };
    return new FileWatcher(find, await fingerprint(find), tools);
  }

  /** `onChange` must not reject. Its calls never overlap. */
  start(onChange: OnChange): void {
    void this.poll(onChange);
  }

  stop(): void {
    this.isStopped = true;
  }

  private async poll(onChange: OnChange): Promise<void> {
    for (await sleep(POLL_MS); !this.isStopped; await sleep(POLL_MS)) {
      await this.warnOfChangedTools();
      const current = await fingerprint(this.find);
      if (current === this.loaded) continue;
      // An editor may be halfway through a save.
      await sleep(SETTLE_MS);
      if (current !== (await fingerprint(this.find))) continue;
      this.loaded = current;
      await onChange(current);
    }
  }

  /** Node cannot unload a module, and a second copy would repeat its side effects. */
  private async warnOfChangedTools(): Promise<void> {
    if (!this.tools) return;
    const current = await describeModule(this.tools.path);
    if (current === this.tools.seen) return;
    this.tools.seen = current;
    log.warn?.(
      `${this.tools.path} has changed. --watch does not reload tools: restart the server.`,
    );
  }
}

async function fingerprint(find: Find): Promise<string> {
  try {
    const files = await find();
    return (await Promise.all(files.map(describeFile))).join("\n");
  } catch (error) {
    // The reload meets the same error, and reports it.
    return messageOf(error);
  }
}

function describeModule(path: string): Promise<string> {
  return describeFile(path).catch(messageOf);
}

async function describeFile(file: string): Promise<string> {
  const { ino, size, mtimeMs, ctimeMs } = await stat(file);
  return [file, ino, size, mtimeMs, ctimeMs].join(" ");
}
