import { showWarning } from "./notices.js";

/** One part of the browser's storage. Each value has its own key, so two tabs do not undo each other. */
export class Store<Value> {
  private readonly prefix: string;
  /** What the browser has refused to store. It lasts as long as the page. */
  private readonly unsaved = new Map<string, Value>();

  constructor(...path: string[]) {
    this.prefix = ["bridgeflow", ...path, ""].join("\n");
    addEventListener("beforeunload", (event) => {
      if (this.unsaved.size > 0) event.preventDefault();
    });
  }

  get(key: string): Value | undefined {
    if (this.unsaved.has(key)) return this.unsaved.get(key);
    try {
      return JSON.parse(localStorage.getItem(this.prefix + key) ?? "null") ?? undefined;
    } catch {
      return undefined;
    }
  }

  set(key: string, value: Value): void {
    try {
      localStorage.setItem(this.prefix + key, JSON.stringify(value));
      this.unsaved.delete(key);
    } catch {
      this.unsaved.set(key, value);
      showWarning("The browser's storage is full or switched off, so a reload will lose work.");
    }
  }

  delete(key: string): void {
    this.unsaved.delete(key);
    if (this.keys().includes(key)) localStorage.removeItem(this.prefix + key);
  }

  /** Those of the parts inside this one too. */
  keys(): string[] {
    try {
      const own = Object.keys(localStorage).filter((key) => key.startsWith(this.prefix));
      return own.map((key) => key.slice(this.prefix.length));
    } catch {
      return [];
    }
  }

  clear(): void {
    for (const key of this.keys()) this.delete(key);
  }
}
