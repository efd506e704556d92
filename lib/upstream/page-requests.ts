// The request for each page of a call that counts, or that follows a cursor.
import { pageFieldOf, type PageField } from "./page-field.js";
import { scalarText } from "./parameters.js";
import { buildRequest } from "./request.js";
import { count } from "./setting-values.js";
import type { HttpCallInput, HttpRequest, NextPageRule } from "./types.js";
import { withParameter } from "./url.js";

export type Counting = Extract<NextPageRule, { parameter: string }>;

/** Puts the counter or cursor where the call has that field, and else in the query. */
export class PageRequests {
  private readonly inQuery: string | null;
  private readonly inBody: PageField | undefined;

  constructor(
    private readonly first: HttpRequest,
    input: HttpCallInput,
    private readonly way: Counting,
  ) {
    this.inQuery = new URLSearchParams(first.url.search).get(way.parameter);
    const field = pageFieldOf(input, first, way.parameter);
    this.inBody = this.inQuery !== null && field?.value == null ? undefined : field;
  }

  /** The first page's cursor, its number, or the number of the items before it. */
  start(): unknown {
    const { kind, parameter } = this.way;
    const given = this.inBody?.value ?? this.inQuery;
    if (kind === "cursor") return given;
    if (given === null) return kind === "page" ? 1 : 0;
    return count(`"${parameter}", which counts for http.pages.${kind},`, given);
  }

  async at(position: unknown): Promise<HttpRequest> {
    const { first, inBody, inQuery, way } = this;
    const text = scalarText(position);
    const goesInQuery = !inBody || inQuery !== null;
    const url = goesInQuery ? withParameter(first.url, way.parameter, text) : first.url;
    if (!inBody) return { ...first, url };
    const value = typeof inBody.value === "string" ? text : position;
    return { ...(await buildRequest(inBody.inputWith(value))), url };
  }
}
