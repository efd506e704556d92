import type { Fields } from "../../base/values.js";
import type { SerializedResult } from "../../gateway/answers/answer.js";
import { HEARTBEAT, type Channel } from "../../gateway/channel.js";
import { Exchange, isStream, type Reply, type SocketMessage } from "../../gateway/http/exchange.js";
import type { Handshake } from "./handshake.js";

/** The client connects again. */
const TRY_AGAIN_LATER = 1013;

/** What an operation needs of its socket. */
export interface OperationSocket {
  readonly handshake: Handshake;
  /** It calls back also if the socket has closed. */
  send(text: string, onWritten?: () => void): void;
  /** Undefined if the socket can take more now. */
  whenDrained(): Promise<void> | undefined;
  noteAnswered(exchange: SocketExchange): void;
  noteEnded(exchange: SocketExchange): void;
  retire(code: number, reason: string): void;
}

/** One `subscribe` message, and all that is sent for it. */
export class SocketExchange extends Exchange implements SocketMessage {
  readonly request = undefined;
  readonly peer: string | undefined;
  readonly scheme: string;
  private result: Pick<SerializedResult, "later" | "errorCount"> | undefined = undefined;
  private isAnswered = false;

  constructor(
    readonly socket: OperationSocket,
    readonly id: string,
    readonly params: Fields,
    readonly bytes: number,
  ) {
    const { path, headers, peer, scheme } = socket.handshake;
    // A copy, since the ids of a request are kept on its headers.
    super("WS", path, { ...headers });
    this.peer = peer;
    this.scheme = scheme;
  }

  override get message(): SocketMessage {
    return this;
  }

  override get mayMutate(): boolean {
    return true;
  }

  override get takesEvents(): boolean {
    return true;
  }

  override get deferSpec(): undefined {
    return undefined;
  }

  readBody(): never {
    throw new Error("A message has no body");
  }

  watchClient(): void {
    // The connection tells it.
  }

  /** The client wants no more of it, and may use its id again. */
  leave(): void {
    this.socket.noteEnded(this);
    this.noteLeft();
    this.noteAnswered();
  }

  hangUp(): void {
    this.socket.retire(TRY_AGAIN_LATER, "The client is too far behind");
    this.leave();
  }

  replyWith({ json, later, status, errorCount }: SerializedResult): Reply {
    this.result = { later, errorCount };
    return { status, headers: {}, body: later ?? json };
  }

  protected write({ body }: Reply): void {
    if (isStream(body)) {
      this.noteAnswered();
      return void this.writeEvents(body, this.result!.later!);
    }
    const json = body as string;
    const onWritten = (): void => this.noteAnswered();
    this.socket.noteEnded(this);
    const refused = this.result?.errorCount === 0 ? undefined : errorsWithoutData(json);
    if (refused) return this.socket.send(this.frame("error", refused), onWritten);
    this.socket.send(this.frame("next", json));
    this.socket.send(this.frame("complete"), onWritten);
  }

  /** What the socket cannot take yet stays in the channel, where it is bounded. */
  private async writeEvents(events: AsyncIterable<string>, channel: Channel): Promise<void> {
    const { socket, signal } = this;
    for await (const json of events) {
      if (json === HEARTBEAT || signal.aborted) continue;
      socket.send(this.frame("next", json));
      await socket.whenDrained();
    }
    if (signal.aborted) return;
    socket.noteEnded(this);
    if (channel.isCut) socket.retire(TRY_AGAIN_LATER, "Subscribe again");
    else socket.send(this.frame("complete"));
  }

  /** The payload is JSON already. */
  private frame(type: string, payload?: string): string {
    const head = `{"id":${JSON.stringify(this.id)},"type":"${type}"`;
    return payload === undefined ? `${head}}` : `${head},"payload":${payload}}`;
  }

  private noteAnswered(): void {
    if (this.isAnswered) return;
    this.isAnswered = true;
    this.socket.noteAnswered(this);
  }
}

/** The protocol has a message of its own for an operation that did not run. */
function errorsWithoutData(json: string): string | undefined {
  const { data, errors } = JSON.parse(json) as Fields;
  return data === undefined ? JSON.stringify(errors) : undefined;
}
