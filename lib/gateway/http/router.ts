import type { Exchange, Handler } from "./exchange.js";

export interface Route {
  path: string;
  /** It also takes the paths that end in its own, so a proxy need not strip its prefix. */
  takesPrefix?: boolean;
  handle: Handler;
}

export class Router {
  private readonly byPath: Map<string, Handler>;
  private readonly prefixed: Route[];

  constructor(
    routes: Route[],
    readonly notFound: Handler,
  ) {
    this.byPath = new Map(routes.map(({ path, handle }) => [path, handle]));
    this.prefixed = routes.filter(({ takesPrefix }) => takesPrefix);
  }

  find(path: string): Handler | undefined {
    const exact = this.byPath.get(path);
    if (exact) return exact;
    const bare = path.replace(/\/$/, "");
    return this.prefixed.find((route) => bare.endsWith(route.path))?.handle;
  }

  handle(exchange: Exchange): void {
    (this.find(exchange.path) ?? this.notFound)(exchange);
  }
}
