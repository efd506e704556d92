/** It says nothing, and keeps an idle connection open. */
export const HEARTBEAT = "";

/** The results that follow the first, on their way from whoever makes them to one client. */
export class Channel implements AsyncIterableIterator<string> {
  /** The length of what the client has yet to take. */
  backlog = 0;
  /** It has ended before its time, so that the client should ask again. */
  isCut = false;
  private isEnded = false;
  private waiting: string[] = [];
  private taken = 0;
  private reader: ((next: IteratorResult<string>) => void) | undefined = undefined;

  push(json: string): void {
    if (this.isEnded) return;
    if (this.reader) return this.give({ done: false, value: json });
    this.waiting.push(json);
    this.backlog += json.length;
  }

  /** The client still gets what is waiting. */
  end(): void {
    this.isEnded = true;
    if (this.reader) this.give({ done: true, value: undefined });
  }

  cut(): void {
    this.isCut ||= !this.isEnded;
    this.end();
  }

  next(): Promise<IteratorResult<string>> {
    const value = this.waiting[this.taken];
    if (value === undefined) {
      if (this.isEnded) return Promise.resolve({ done: true, value });
      return new Promise((resolve) => (this.reader = resolve));
    }
    this.backlog -= value.length;
    // `shift` would move all the others each time.
    if (++this.taken * 2 >= this.waiting.length) {
      [this.waiting, this.taken] = [this.waiting.slice(this.taken), 0];
    }
    return Promise.resolve({ done: false, value });
  }

  /** The client has left. */
  async return(): Promise<IteratorResult<string>> {
    [this.waiting, this.taken, this.backlog] = [[], 0, 0];
    this.end();
    return { done: true, value: undefined };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  private give(next: IteratorResult<string>): void {
    const { reader } = this;
    this.reader = undefined;
    reader!(next);
  }
}
