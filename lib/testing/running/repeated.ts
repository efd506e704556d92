// The upstream for a run that repeats an earlier one with other variables.
import type { HttpRequest, SendRequest } from "../../upstream/types.js";
import type { Replacer } from "../recording/replacer.js";
import { answerTo, respond } from "./answers.js";
import type { Exchange } from "./outcome.js";

export interface RepeatedExchange<Earlier> extends Exchange {
  /** Undefined if the earlier run made no such call. */
  earlier: Earlier | undefined;
}

export class RepeatedUpstream<Earlier extends Exchange> {
  readonly exchanges: RepeatedExchange<Earlier>[] = [];
  private readonly unused: { earlier: Earlier; content: string }[];

  /** `replacer` turns the texts of the earlier run into those of this one. */
  constructor(
    exchanges: Earlier[],
    private readonly replacer: Replacer,
  ) {
    // A tool that wrote has a stand-in now, so its own requests do not come again.
    this.unused = exchanges
      .filter(({ writingTool }) => writingTool === undefined)
      .map((earlier) => ({ earlier, content: replacer.inText(contentOf(earlier.request)) }));
  }

  get hasSameCalls(): boolean {
    return this.unused.length === 0 && this.exchanges.every(({ earlier }) => earlier);
  }

  readonly send: SendRequest = async (request, settings) => {
    if (settings.loginFor) return respond(answerTo(settings.loginFor), request, settings);
    const earlier = this.take({ request, settings });
    const answer = earlier?.answer && this.replacer.inAnswer(earlier.answer);
    this.exchanges.push({ request, settings, answer, earlier });
    return respond(answer ?? { fail: "connection" }, request, settings);
  };

  /** The same request, or else the next one that the same call has made. */
  private take(asked: Omit<Exchange, "answer">): Earlier | undefined {
    const content = contentOf(asked.request);
    const ofCall = this.unused.filter(({ earlier }) => callOf(earlier) === callOf(asked));
    const found = ofCall.find((it) => it.content === content) ?? ofCall[0];
    if (found) this.unused.splice(this.unused.indexOf(found), 1);
    return found?.earlier;
  }
}

function contentOf({ url, body }: HttpRequest): string {
  return `${url.origin}${url.pathname}${url.search} ${typeof body === "string" ? body : ""}`;
}

function callOf({ request, settings }: Omit<Exchange, "answer">): string {
  return `${request.method} ${settings.source?.place}`;
}
