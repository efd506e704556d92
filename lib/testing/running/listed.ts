// The upstream that a test lists. Each entry answers one request.
import leven from "leven";
import { ConnectionError } from "../../upstream/errors.js";
import type { CallSettings, HttpRequest, SendRequest } from "../../upstream/types.js";
import type { Entry, Test } from "../files/model.js";
import { nearest, type Located } from "../files/values.js";
import { answerTo, respond } from "./answers.js";
import { linesOf, shown } from "./differences.js";
import { problemOf, type Exchange, type Problem } from "./outcome.js";
import { bodyOf, contentDifferences, fitsLine, parseRequestLine } from "./request-lines.js";
import type { RequestLine } from "./request-lines.js";
import { writingTool } from "./stand-ins.js";

interface Listed {
  entry: Entry;
  line: RequestLine;
  written: Located;
}

export interface ListedExchange extends Exchange {
  /** Its entry. */
  written: Located | undefined;
}

const NO_MORE_EVENTS = { status: 204 };

export class ListedUpstream {
  readonly exchanges: ListedExchange[] = [];
  private readonly all: Listed[];
  private readonly unused: Set<Listed>;
  /** The calls that have been given a stream. */
  private readonly streams = new Set<CallSettings["source"]>();
  private unusedBeforePoll: number;

  constructor(private readonly test: Test) {
    this.all = (test.upstream ?? []).map((entry, index) => {
      const written = nearest(test.written, ["upstream", index]);
      return { entry, line: parseRequestLine(entry.request), written };
    });
    // One that asks for more is tried first, or a looser one would take its request.
    const demands = ({ entry }: Listed): number =>
      Number("requestBody" in entry) + Number("requestHeaders" in entry);
    this.unused = new Set(this.all.toSorted((a, b) => demands(b) - demands(a)));
    this.unusedBeforePoll = this.unused.size;
  }

  readonly send: SendRequest = async (request, settings) => {
    const listed = this.take(request, settings);
    if (settings.loginFor) {
      return respond(listed?.entry ?? answerTo(settings.loginFor), request, settings);
    }
    const isReopening = this.streams.has(settings.source);
    // A stream that is opened again, and has no entry left, has ended.
    if (!listed && isReopening && !this.hasEntryFor(request)) {
      return respond(NO_MORE_EVENTS, request, settings);
    }
    const { entry: answer, written } = listed ?? {};
    this.exchanges.push({
      request,
      settings,
      answer,
      written,
      writingTool: writingTool.getStore(),
    });
    // After a failure it would be opened again for ever.
    if (!answer && isReopening) return respond(NO_MORE_EVENTS, request, settings);
    if (!answer) throw new ConnectionError(request, new Error("the test does not list it"));
    const response = respond(answer, request, settings);
    if (response.stream) this.streams.add(settings.source);
    return response;
  };

  /** Polls go on while entries are left, and each poll uses some. */
  readonly pollsAgain = (): boolean => {
    const before = this.unusedBeforePoll;
    const left = (this.unusedBeforePoll = this.unused.size);
    return left > 0 && left < before;
  };

  /** Of requests that were not listed, and of entries that were not used. */
  problems(): { strays: Problem[]; leftOver: Problem[] } {
    const unused = new Set(this.all.filter((listed) => this.unused.has(listed)));
    const unlisted = this.exchanges.filter(({ answer }) => !answer);
    // A retry repeats its request.
    const distinct = new Map(
      unlisted.map((it) => [`${titleOf(it.request)} ${String(it.request.body)}`, it]),
    );
    const strays = [...distinct.values()].map((stray) => this.describeStray(stray, unused));
    const [first, ...others] = unused;
    if (!first) return { strays, leftOver: [] };
    const message = `${first.entry.request} is listed, but was not requested`;
    const details = others.map(({ entry }) => `Nor was ${entry.request}`);
    return { strays, leftOver: [{ message, details, place: first.written }] };
  }

  /** Whatever headers and body it asks for. */
  private hasEntryFor(request: HttpRequest): boolean {
    return [...this.unused].some(({ line }) => fitsLine(line, request, undefined));
  }

  private take(request: HttpRequest, { bulk }: CallSettings): Listed | undefined {
    for (const listed of this.unused) {
      if (!fitsLine(listed.line, request, bulk)) continue;
      if (contentDifferences(listed.entry, request, bulk).length > 0) continue;
      this.unused.delete(listed);
      return listed;
    }
    return undefined;
  }

  /** An unused entry that is named as the nearest is not reported again. */
  private describeStray({ request, settings: { bulk } }: Exchange, unused: Set<Listed>): Problem {
    const title = titleOf(request);
    const fitting = this.all.filter(({ line }) => fitsLine(line, request, bulk));
    const differing = fitting.find((listed) => unused.has(listed));
    if (differing && unused.delete(differing)) {
      const differences = contentDifferences(differing.entry, request, bulk);
      const message = `${title} is not as its entry has it (- listed, + sent)`;
      const place = nearest(differing.written, differences[0]?.keys ?? []);
      return { message, place, details: linesOf(differences) };
    }
    if (fitting.length > 0) {
      const details = ["Each entry answers one request. List it once more."];
      return { message: `${title} was requested again`, place: fitting.at(-1)!.written, details };
    }

    const distance = ({ entry }: Listed): number => leven(title, entry.request);
    const [closest] = [...(unused.size > 0 ? unused : this.all)].sort(
      (a, b) => distance(a) - distance(b),
    );
    const details = request.body === undefined ? [] : [`Its body is ${shown(bodyOf(request))}`];
    const message = `${title} was requested, but is not listed`;
    if (!closest) return problemOf(this.test, message, ...details);
    details.push(`The nearest entry is ${closest.entry.request}`);
    if (closest.line.origin) details.push(`The request went to ${request.url.origin}`);
    unused.delete(closest);
    return { message, place: closest.written, details };
  }
}

export function titleOf({ method, url }: HttpRequest): string {
  return `${method} ${url.pathname}${url.search}`;
}
