// What the imports of a folder would do to it. Nothing is written here.
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { SETTINGS_FILE } from "../../node/load-settings.js";
import type { ImportRecord } from "../../settings/imports.js";
import type { Changes } from "../save.js";
import { withDescriptionWire, withoutDescriptionWire, withScalarsOf } from "./adopt.js";
import { basePath, digestOf, namesIn, readBase, type Base } from "./base.js";
import { differences, mergeFile, type Difference } from "./merge.js";
import { withRecord } from "./record.js";
import { readIfThere, withPlainLineEnds, type TextFile } from "./text-file.js";

/** What one import writes into an empty folder. */
export interface Written {
  name: string;
  files: Map<string, string>;
  description: { file: string; text: string };
}

export interface Place {
  file: string;
  cause: string;
  difference?: Difference;
}

export class Plan {
  /** With the import's side of each conflict. */
  readonly changes: Changes = new Map();
  /** The changes that the user is told of. A file that is removed has no text. */
  readonly texts = new Map<string, string | undefined>();
  readonly added = new Set<string>();
  readonly conflicts: Place[] = [];
  /** Edits that stay, and that the user should look at. */
  readonly kept: Place[] = [];
  /** The imports' own text, the last time and now. */
  readonly wrote = new Map<string, string>();
  readonly writes = new Map<string, string>();
  /** The names of the copies of those files that `--force` replaces whole. */
  readonly copies: string[] = [];
  /** Whether a conflict is with the files of an import that left no base. */
  canAdopt = false;
  isFirst = true;
  private readonly bases = new Map<string, Base>();
  private readonly owners = new Map<string, string>();

  private constructor(
    readonly folder: string,
    private readonly records: Map<string, ImportRecord>,
  ) {}

  static async create(folder: string, records: Map<string, ImportRecord>): Promise<Plan> {
    const plan = new Plan(folder, records);
    for (const name of records.keys()) {
      const base = await readBase(folder, name);
      plan.bases.set(name, base);
      for (const file of base.keys()) plan.owners.set(file, name);
    }
    return plan;
  }

  /** With `adopts`, files that have no base are taken for this very import, edited. */
  async add({ name, files, description }: Written, adopts = false): Promise<void> {
    const base = this.bases.get(name) ?? (await readBase(this.folder, name));
    const next: Base = new Map([...files].map(([file, text]) => [file, withPlainLineEnds(text)]));
    for (const file of [...next.keys(), description.file]) this.claim(file, name);
    const isAdoption = adopts && base.size === 0;
    if (isAdoption) await this.refuseEmpty(next);

    const conflictCount = this.conflicts.length;
    for (const [file, text] of next) {
      this.writes.set(file, text);
      const yours = await this.read(file);
      if (isAdoption) this.adopt(file, yours, text);
      else await this.update(file, yours, base.get(file), text);
    }
    this.canAdopt ||= base.size === 0 && this.conflicts.length > conflictCount;
    const digest = digestOf(description.text);
    next.set(description.file, digest);
    await this.updateDescription(description, base.get(description.file), digest);

    for (const [file, text] of base) {
      this.isFirst = false;
      this.wrote.set(file, text);
      if (next.has(file)) continue;
      this.changes.set(basePath(name, file), undefined);
      await this.remove(file, text);
    }
    for (const [file, text] of next) {
      if (base.get(file) !== text) this.changes.set(basePath(name, file), text);
    }
  }

  async record(name: string, record: ImportRecord): Promise<void> {
    if (isDeepStrictEqual(this.records.get(name), record)) return;
    const settings = await this.read(SETTINGS_FILE);
    this.write(SETTINGS_FILE, settings, withRecord(settings?.text ?? "", name, record));
  }

  private claim(file: string, name: string): void {
    const owner = this.owners.get(file) ?? name;
    this.owners.set(file, owner);
    if (owner === name) return;
    throw new Error(
      `${join(this.folder, file)} belongs to the import ${owner}, so nothing was written. ` +
        `Give --name ${owner} to replace that import, or --prefix to keep both.`,
    );
  }

  private async refuseEmpty(next: Base): Promise<void> {
    if ((await namesIn(this.folder)).some((file) => next.has(file))) return;
    throw new Error(
      `${this.folder} has no file of this import to adopt. Give the flags that it was imported with.`,
    );
  }

  private async update(
    file: string,
    yours: TextFile | undefined,
    base: string | undefined,
    text: string,
  ): Promise<void> {
    if (!yours) {
      if (base === text) return;
      if (base !== undefined) {
        this.conflicts.push({ file, cause: "you deleted it, and the import changes it" });
      }
      return this.write(file, yours, text);
    }
    this.isFirst = false;
    if (base !== undefined) {
      const merged = mergeFile(file, yours.text, base, text);
      const cause = "your edit collides with the import's change";
      for (const difference of merged.conflicts) this.conflicts.push({ file, cause, difference });
      if (merged.isReplaced) await this.keepCopy(file, yours);
      return this.write(file, yours, merged.text);
    }
    if (yours.text !== text && yours.text !== withoutDescriptionWire(text)) {
      const cause = "it exists already, and no recorded import wrote it";
      for (const difference of differences(yours.text, text)) {
        this.conflicts.push({ file, cause, difference });
      }
      await this.keepCopy(file, yours);
    }
    this.write(file, yours, text);
  }

  /** The file stays as it is, but for the wire to the description and the scalars that it lacks. */
  private adopt(file: string, yours: TextFile | undefined, text: string): void {
    this.isFirst = false;
    const own = yours?.text ?? "";
    const path = join(this.folder, file);
    const adopted = file.endsWith(".graphql")
      ? withScalarsOf(path, own, text)
      : own && withDescriptionWire(path, own, text);
    if (!yours && !adopted) {
      this.kept.push({ file, cause: "it is missing, and stays so" });
      return;
    }
    for (const difference of differences(adopted, text)) {
      this.kept.push({ file, cause: "this counts as your edit", difference });
    }
    this.write(file, yours, adopted);
  }

  /** It is replaced or kept, but not merged, since only its digest is remembered. */
  private async updateDescription(
    { file, text }: Written["description"],
    base: string | undefined,
    next: string,
  ): Promise<void> {
    const yours = await this.read(file);
    if (yours?.text === text) return;
    if (yours) {
      const digest = digestOf(yours.text);
      if (digest === next || base === next) return;
      if (digest !== base) {
        const cause = base ? "you edited it, and its source has changed" : "it exists already";
        this.conflicts.push({ file, cause });
        await this.keepCopy(file, yours);
      }
    }
    this.write(file, yours, text);
  }

  private async remove(file: string, base: string): Promise<void> {
    const yours = await this.read(file);
    if (!yours) return;
    if (base !== (file.endsWith(".json") ? digestOf(yours.text) : yours.text)) {
      this.kept.push({ file, cause: "the import no longer writes it, but you edited it" });
      return;
    }
    this.changes.set(file, undefined);
    this.texts.set(file, undefined);
  }

  private async keepCopy(file: string, { bytes }: TextFile): Promise<void> {
    const taken = await namesIn(this.folder);
    let copy = `${file}.orig`;
    for (let count = 2; taken.includes(copy); count++) copy = `${file}.orig${count}`;
    this.changes.set(copy, bytes);
    this.copies.push(copy);
  }

  private write(file: string, yours: TextFile | undefined, text: string): void {
    if (yours?.text === text) return;
    if (!yours) this.added.add(file);
    this.changes.set(file, yours ? yours.encode(text) : text);
    this.texts.set(file, text);
  }

  private read(file: string): Promise<TextFile | undefined> {
    return readIfThere(join(this.folder, file));
  }
}
