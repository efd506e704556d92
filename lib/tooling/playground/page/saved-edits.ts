import type { File, Session } from "../protocol.js";
import { download } from "./download.js";
import { showNotice } from "./notices.js";
import { Store } from "./store.js";

interface Edit extends File {
  /** The file on disk when the edit was made. */
  original: string;
}

/** The edits that the browser keeps. One whose file has since changed on disk is set aside. */
export class SavedEdits {
  private readonly originals: Map<string, string>;
  private readonly texts: Map<string, string>;
  private readonly edits: Store<Edit>;
  private readonly setAside: Store<Edit>;

  constructor({ id, files }: Session) {
    // The editor has one kind of line break.
    this.originals = new Map(files.map((it) => [it.filename, it.text.replace(/\r\n?/g, "\n")]));
    this.texts = new Map(this.originals);
    this.edits = new Store(id, "edits");
    this.setAside = new Store(id, "set aside");
    for (const filename of this.edits.keys()) this.load(filename);
  }

  textOf(filename: string): string {
    return this.texts.get(filename)!;
  }

  isEdited(filename: string): boolean {
    return this.texts.get(filename) !== this.originals.get(filename);
  }

  keep(filename: string, text: string): void {
    this.texts.set(filename, text);
    const original = this.originals.get(filename)!;
    if (text === original) this.edits.delete(filename);
    else this.edits.set(filename, { filename, text, original });
  }

  /** Asks about each edit that was set aside, at every load until the user has answered. */
  offerSetAside(restore: (file: File) => void): void {
    for (const key of this.setAside.keys()) {
      const edit = this.setAside.get(key);
      if (!edit) continue;
      const discard = (): void => this.setAside.delete(key);
      const takeWith = (take: (file: File) => void) => (): void => {
        discard();
        take(edit);
      };
      if (this.originals.has(edit.filename)) {
        const text = `${edit.filename} has changed on disk since you edited it here. You see the new file.`;
        showNotice(text, { "Use my version": takeWith(restore), "Discard my version": discard });
      } else {
        const text = `${edit.filename}, which you edited here, is no longer on disk.`;
        showNotice(text, {
          "Download my version": takeWith(download),
          "Discard my version": discard,
        });
      }
    }
  }

  private load(filename: string): void {
    const edit = this.edits.get(filename);
    const onDisk = this.originals.get(filename);
    if (edit && edit.original === onDisk) return void this.texts.set(filename, edit.text);
    this.edits.delete(filename);
    if (edit && edit.text !== onDisk) this.setAside.set(crypto.randomUUID(), edit);
  }
}
