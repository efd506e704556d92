// Which endpoint a call goes to, by its method and the shape of its path.
import leven from "leven";
import { decodeEscapes } from "../../base/percent-escapes.js";
import type { Endpoint } from "./model.js";

/** A call's URL without its origin. `{}` stands for each placeholder. */
export interface Address {
  method: string;
  /** The path of `baseUrl`, unless only a run can tell. */
  base: string | undefined;
  /** What is known to follow `base`. */
  path: string;
  /** The end of that which is not written in `baseUrl`. */
  ownPath: string;
}

/** A placeholder may or may not turn out to be an endpoint's literal segment. */
export type Match = { endpoints: Endpoint[] } | "unsure" | "none";

const PLACEHOLDER = "{}";

/** How well two segments fit, from worst to best. */
const Fit = {
  None: 0,
  Perhaps: 1,
  Parameter: 2,
  Exact: 3,
} as const;
type Fit = (typeof Fit)[keyof typeof Fit];

interface Route {
  endpoint: Endpoint;
  segments: string[];
  servers: string[][];
}

interface Candidate {
  route: Route;
  /** For each of the route's segments that the call spells out. */
  fits: Fit[];
}

export class Routes {
  private readonly routes: Route[];
  /** How many segments all paths begin with. A base that we cannot see may hold them. */
  private readonly commonLength: number;

  constructor(endpoints: Endpoint[]) {
    this.routes = endpoints.map((endpoint) => ({
      endpoint,
      segments: segmentsOf(endpoint.path.replace(/\{[^{}]*\}/g, PLACEHOLDER)),
      servers: [[], ...endpoint.serverPaths.map(segmentsOf)],
    }));
    const first = this.routes[0]?.segments ?? [];
    const isCommon = (segment: string, index: number): boolean =>
      segment !== PLACEHOLDER && this.routes.every((route) => route.segments[index] === segment);
    this.commonLength = [...first, PLACEHOLDER].findIndex((it, index) => !isCommon(it, index));
  }

  match(address: Address): Match {
    const match = this.matchWhole(address);
    return match === "none" && address.base === undefined ? this.matchEnd(address) : match;
  }

  /** Takes a base that we cannot see to hold no more than all paths have in common. */
  matchWhole(address: Address): Match {
    const candidates = this.candidatesFor(
      address,
      address.base === undefined ? this.commonLength : 0,
    );
    let best = "";
    let endpoints: Endpoint[] = [];
    for (const candidate of candidates.filter(isSure)) {
      const rank = rankOf(candidate, address);
      if (rank > best) [best, endpoints] = [rank, []];
      if (rank === best) endpoints.push(candidate.route.endpoint);
    }
    if (endpoints.length > 0) return { endpoints };
    return candidates.length > 0 ? "unsure" : "none";
  }

  /** Such a base may also hold more, as a variable that ends in `/orders` does. */
  private matchEnd(address: Address): Match {
    // Any misspelt word would fit the parameter of `/orders/{id}`.
    const [first = ""] = calledSegmentsOf(address);
    const mayBeValue = first.includes(PLACEHOLDER) || /^\d+$/.test(first);
    const [only, ...others] = this.candidatesFor(address, Infinity).filter(
      ({ fits }) => mayBeValue || fits[0] === Fit.Exact,
    );
    if (!only) return "none";
    return isSure(only) && others.length === 0 ? { endpoints: [only.route.endpoint] } : "unsure";
  }

  /** The same path with other methods, or else the one that is spelled most alike. */
  nearest(address: Address): Endpoint[] {
    const methods = new Set(this.routes.map(({ endpoint }) => endpoint.method));
    const others = [...methods].flatMap((method) => {
      const match = this.match({ ...address, method });
      return typeof match === "object" ? match.endpoints : [];
    });
    if (others.length > 0) return others;

    const called = calledSegmentsOf(address);
    let [least, nearest] = [Infinity, [] as Endpoint[]];
    for (const { endpoint, segments, servers } of this.routes) {
      const distances = servers.map((server) => distanceBetween(called, [...server, ...segments]));
      const distance = Math.min(...distances) + Number(endpoint.method !== address.method);
      if (distance < least) [least, nearest] = [distance, [endpoint]];
    }
    return nearest;
  }

  /** The routes that fit, if the base holds up to `maxHidden` of their segments. */
  private candidatesFor(address: Address, maxHidden: number): Candidate[] {
    const called = calledSegmentsOf(address);
    const own = segmentsOf(address.ownPath);
    return this.routes.flatMap((route) => {
      const hidden = route.segments.length - called.length;
      if (route.endpoint.method !== address.method || hidden > maxHidden) return [];
      const fits = fitsOf(route, called, own);
      return fits ? { route, fits } : [];
    });
  }
}

/** The two are laid side by side from their ends, since the server's path may stand anywhere. */
function fitsOf({ segments, servers }: Route, called: string[], own: string[]): Fit[] | undefined {
  const before = own.slice(0, Math.max(0, own.length - segments.length));
  if (!servers.some((server) => endsWith(server, before))) return undefined;

  const hidden = segments.length - called.length;
  const fits: Fit[] = [];
  for (let index = Math.max(0, hidden); index < segments.length; index++) {
    const fit = fitOf(called[index - hidden]!, segments[index]!);
    if (fit === Fit.None) return undefined;
    fits.push(fit);
  }
  return fits;
}

function isSure({ fits }: Candidate): boolean {
  return !fits.includes(Fit.Perhaps);
}

/** Sorts as text. A literal segment wins over a parameter, from the left. */
function rankOf({ route, fits }: Candidate, address: Address): string {
  const called = calledSegmentsOf(address);
  const endsInSlash = (address.path || (address.base ?? "")).endsWith("/");
  const before = called.slice(0, called.length - fits.length).join("/");
  const isOnServer = route.servers.slice(1).some((server) => server.join("/") === before);
  const literals = route.segments.join("").replaceAll(PLACEHOLDER, "").length;
  return [
    Number(isOnServer),
    String(fits.length).padStart(4),
    fits.join(""),
    String(literals).padStart(6),
    Number(route.endpoint.path.endsWith("/") === endsInSlash),
  ].join();
}

/** A segment that could stand for the one beside it costs as little as one letter. */
function distanceBetween(called: string[], described: string[]): number {
  if (called.length !== described.length) return leven(called.join("/"), described.join("/"));
  const costs = called.map((segment, index) => {
    const fit = fitOf(segment, described[index]!);
    return fit === Fit.None ? leven(segment, described[index]!) : Number(fit !== Fit.Exact);
  });
  return costs.reduce((sum, cost) => sum + cost, 0);
}

function endsWith(server: string[], segments: string[]): boolean {
  const start = server.length - segments.length;
  return start >= 0 && segments.every((it, index) => fitOf(it, server[start + index]!));
}

function fitOf(called: string, described: string): Fit {
  if (called === described) return Fit.Exact;
  if (fills(described, called)) return Fit.Parameter;
  return fills(called, described) ? Fit.Perhaps : Fit.None;
}

/** Whether the placeholders of a segment can be filled in so that it becomes the text. */
function fills(segment: string, text: string): boolean {
  const [first, ...pieces] = segment.split(PLACEHOLDER);
  const last = pieces.pop();
  if (last === undefined || !text.startsWith(first!)) return false;
  let end = first!.length;
  for (const piece of pieces) {
    const start = text.indexOf(piece, end + 1);
    if (start < 0) return false;
    end = start + piece.length;
  }
  return text.endsWith(last) && text.length - last.length > end;
}

function calledSegmentsOf({ base = "", path }: Address): string[] {
  return segmentsOf(`${base}/${path}`);
}

function segmentsOf(path: string): string[] {
  const segments = path.split("/").filter((segment) => segment !== "");
  return segments.map((segment) => segment.replace(/(%[\da-f]{2})+/gi, decodeEscapes));
}
