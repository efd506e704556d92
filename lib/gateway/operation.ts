import type { DocumentNode, OperationDefinitionNode } from "graphql";
import type { Cancellation } from "../base/cancellation.js";
import type { Fields } from "../base/values.js";
import type { Grant } from "../graphql/access/grant.js";
import type { RequestState } from "../scheduler/index.js";
import type { SerializedResult } from "./answers/answer.js";
import type { Claims } from "./callers/tokens.js";
import type { DeferSpec } from "./defer/formats.js";
import type { RequestParams } from "./http/decoding.js";
import type { RequestHeaders } from "./http/exchange.js";
import type { Params } from "./queries/params.js";

export type Eventually<T> = T | Promise<T>;

/** What an operation needs to know of the request that brought it. A batch has one for all. */
export interface Caller {
  readonly headers: RequestHeaders;
  readonly mayMutate: boolean;
  /** Cancelled when the caller no longer waits for the answer. A mutation goes on all the same. */
  readonly signal: Cancellation;
  /** If it came through `fetch`. */
  readonly request: Request | undefined;
  /** The address at the other end of its connection, which may be a proxy's. */
  readonly peer: string | undefined;
  /** Those of its token. */
  claims: Claims | undefined;
  /** Counts one upstream request against its rate. */
  charge: (() => void) | undefined;
  /** A breaker has refused one of its calls, and may be open for it alone. */
  hasMetBreaker: boolean;
  /** Of the policies that have been run for it. */
  verdicts: Map<string, Promise<boolean>> | undefined;
  /** Whether it can be sent the events of a subscription. */
  readonly takesEvents: boolean;
  /** Undefined if it takes only whole answers. */
  readonly deferSpec: DeferSpec | undefined;
  /** Stands for its WebSocket, if it came through one. */
  readonly socket?: object;
  /** Breaks off the stream that it is being sent, with whatever it has not taken. */
  hangUp(): void;
  /** Each of its operations, for whoever records them. */
  readonly operations: Operation[];
}

/** One request, with one operation or a batch of them. */
export interface Submission {
  params: RequestParams;
  caller: Caller;
}

/** One operation on its way through the steps, each of which fills in some of it. */
export class Operation {
  params!: Params;
  document!: DocumentNode;
  /** Undefined until the query has been found valid. */
  definition: OperationDefinitionNode | undefined = undefined;
  context!: Fields;
  grant: Grant | undefined = undefined;
  needsToken = false;
  /** Undefined if no bridge ran. */
  engine: RequestState | undefined = undefined;
  /** The operation whose execution it shares. */
  leader: Operation | undefined = undefined;
  /** What ends its execution early. */
  signal: Cancellation;
  /** Set once its time is up. */
  expiry: Error | undefined = undefined;
  errorCount = 0;
  isInBatch = false;
  /** Of an answer in parts: settles once nothing of it runs any more. */
  rest: Promise<unknown> | undefined = undefined;
  readonly beganAt = Date.now();

  constructor(
    /** As the client sent it. */
    readonly given: unknown,
    readonly caller: Caller,
  ) {
    this.signal = caller.signal;
  }

  get name(): string | undefined {
    return this.definition?.name?.value;
  }

  get kind(): string | undefined {
    return this.definition?.operation;
  }

  get isQuery(): boolean {
    return this.kind === "query";
  }

  get isMutation(): boolean {
    return this.kind === "mutation";
  }
}

/** Gives a result to end there, or nothing to go on. It may also throw a refusal. */
export type Step<Subject> = (subject: Subject) => Eventually<SerializedResult | void>;
