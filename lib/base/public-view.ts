/** What a gateway's client may be told of an error whose own message names a URL. */
export interface PublicView {
  message: string;
  extensions: { code: string; status?: number };
  /** Servers get the error itself, and only our own know to show this instead. */
  keepsError?: boolean;
}

const views = new WeakMap<object, PublicView>();

export function withPublicView<T extends object>(error: T, view: PublicView): T {
  views.set(error, view);
  return error;
}

export function publicViewOf(error: unknown): PublicView | undefined {
  return views.get(error as object);
}
