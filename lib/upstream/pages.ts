// `http.pages`: asks for page after page, and answers with all their items as one list.
import { describeType, messageOf } from "../base/values.js";
import { bodyPath, optionalPath, readAt, rowsAt } from "./body-path.js";
import { BodyTooLargeError, describeRequest } from "./errors.js";
import { linksOf } from "./links.js";
import { PageRequests, type Counting } from "./page-requests.js";
import { scalarText } from "./parameters.js";
import { isSuccess } from "./response.js";
import { count, group, text } from "./setting-values.js";
import type {
  CallSettings,
  HttpCallInput,
  HttpRequest,
  NextPageRule,
  Paging,
  ParsedResponse,
  RequestUrl,
  SendAndParse,
} from "./types.js";
import { isHttp, partsOf } from "./url.js";

const WAYS = ["next", "cursor", "page", "offset"] as const;
export const PAGES_KEYS = ["items", ...WAYS, "param", "hasMore", "limit", "maxPages"] as const;
const DEFAULT_MAX_PAGES = 100;

export function readPaging(value: unknown): Paging {
  const given = value === true || value === "true" ? {} : group("http.pages", PAGES_KEYS, value);
  const [kind, other] = WAYS.filter((way) => given[way] != null);
  if (other) throw new Error(`httpCall got both http.pages.${kind} and http.pages.${other}`);
  if (given.param != null && kind !== "cursor") {
    throw new Error("httpCall got http.pages.param without http.pages.cursor");
  }

  const name = `http.pages.${kind}`;
  let way: NextPageRule = { kind: "link" };
  if (kind === "page" || kind === "offset") way = { kind, parameter: text(name, given[kind]) };
  if (kind === "next") way = { kind, path: bodyPath(name, given.next) };
  if (kind === "cursor") {
    const parameter = text("http.pages.param", given.param);
    way = { kind, path: bodyPath(name, given.cursor), parameter };
  }
  return {
    items: optionalPath("http.pages.items", given.items),
    way,
    hasMore: optionalPath("http.pages.hasMore", given.hasMore),
    limit: given.limit == null ? Infinity : count("http.pages.limit", given.limit),
    maxPages: count("http.pages.maxPages", given.maxPages ?? DEFAULT_MAX_PAGES, 1),
  };
}

/** It needs the call's input too, since each page may have a body of its own. */
type SendPaged = (
  request: HttpRequest,
  settings: CallSettings,
  input: HttpCallInput,
) => Promise<ParsedResponse>;

interface Page {
  request: HttpRequest;
  /** Its counter, its cursor or its URL. */
  position: unknown;
}

/** Gives the page after one that had this answer and this many items, unless that was the last. */
type TurnPage = (page: Page, answer: ParsedResponse, length: number) => Promise<Page | undefined>;

export function paging(sendAndParse: SendAndParse): SendPaged {
  return (request, settings, input) =>
    settings.paging
      ? fetchAllPages(sendAndParse, request, settings, input)
      : sendAndParse(request, settings);
}

async function fetchAllPages(
  sendAndParse: SendAndParse,
  first: HttpRequest,
  settings: CallSettings,
  input: HttpCallInput,
): Promise<ParsedResponse> {
  const { items: itemsPath, way, hasMore, limit, maxPages } = settings.paging!;
  const items: unknown[] = [];
  const visited = new Set<string>();
  const fail = (problem: string): Error => new Error(`${describeRequest(first)} ${problem}`);
  const [start, turn] = "parameter" in way ? await byField(first, input, way) : byUrl(first, way);
  let current: Page | undefined = start;
  let last: ParsedResponse = { status: 200, headers: {}, body: null, size: 0, url: first.url };
  let size = 0;

  while (current && items.length < limit) {
    const { request } = current;
    const position = scalarText(current.position);
    if (request.url.origin !== first.url.origin) throw fail("has its next page on another origin");
    if (visited.has(position)) throw fail("has a next page that was already visited");
    if (visited.size === maxPages) {
      throw fail(`has more than http.pages.maxPages (${maxPages}) pages`);
    }
    visited.add(position);
    if (settings.notes) settings.notes.pages = visited.size;

    const own = { ...settings, maxBytes: settings.maxBytes - size };
    last = await sendAndParse(request, own).catch((error: unknown) => {
      throw error instanceof BodyTooLargeError
        ? new BodyTooLargeError(first, settings.maxBytes)
        : error;
    });
    if (!isSuccess(last)) return last;
    size += last.size;

    const page = rowsAt(last.body, itemsPath, visited.size > 1) ?? [];
    if (!Array.isArray(page)) {
      throw fail(`gave a page that is ${describeType(page)}, not a list. Set http.pages.items`);
    }
    for (const item of page) if (items.length < limit) items.push(item);
    if (items.length === limit) break;

    const more = hasMore && asFlag(readAt(last.body, hasMore));
    current = more === false ? undefined : await turn(current, last, page.length);
    if (!current && more === true && way.kind !== "page" && way.kind !== "offset") {
      throw fail(`says that it has more at ${hasMore!.label}, but not where`);
    }
  }
  return { ...last, body: items, size };
}

async function byField(
  first: HttpRequest,
  input: HttpCallInput,
  way: Counting,
): Promise<[start: Page, turn: TurnPage]> {
  const requests = new PageRequests(first, input, way);
  async function pageAt(position: unknown): Promise<Page> {
    return { request: await requests.at(position), position };
  }

  const start = requests.start();
  if (way.kind === "cursor") {
    const follow: TurnPage = async (_, answer) => {
      const cursor = readAt(answer.body, way.path);
      return isEnd(cursor) ? undefined : pageAt(cursor);
    };
    return [{ request: first, position: start }, follow];
  }
  const countOn: TurnPage = async ({ position }, _, length) => {
    const step = way.kind === "page" ? 1 : length;
    return length === 0 ? undefined : pageAt((position as number) + step);
  };
  return [await pageAt(start), countOn];
}

function byUrl(
  first: HttpRequest,
  way: Exclude<NextPageRule, Counting>,
): [start: Page, turn: TurnPage] {
  const pageAt = (url: RequestUrl): Page => ({ request: { ...first, url }, position: url.href });
  const follow: TurnPage = async (_, answer) => {
    const url = nextUrl(way, answer);
    return url && pageAt(url);
  };
  return [pageAt(first.url), follow];
}

function nextUrl(
  way: Exclude<NextPageRule, Counting>,
  answer: ParsedResponse,
): RequestUrl | undefined {
  try {
    const next = way.kind === "link" ? linksOf(answer).next : readAt(answer.body, way.path);
    if (isEnd(next)) return undefined;
    if (typeof next !== "string") throw new Error(`it is ${describeType(next)}`);
    const url = new URL(next, answer.url.href);
    // A blob: URL has the origin of the one inside it, and would pass for ours.
    if (!isHttp(url)) throw new Error("it is no HTTP URL");
    return partsOf(url);
  } catch (cause) {
    const source = way.kind === "link" ? "the Link header" : way.path.label;
    const reason = cause instanceof TypeError ? "it is no URL" : messageOf(cause);
    throw new Error(`Cannot read the next page from ${source}: ${reason}`, { cause });
  }
}

/** In XML a flag is text. */
function asFlag(value: unknown): unknown {
  if (value === "true" || value === "1") return true;
  return value === "false" || value === "0" ? false : value;
}

function isEnd(next: unknown): boolean {
  return next === undefined || next === null || next === "" || next === false;
}
