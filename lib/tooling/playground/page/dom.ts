export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}`);
  return found as Kind;
}

/** Strings become text nodes, so nothing that a user or a tool wrote is ever read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string | undefined)[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  created.className = className;
  created.append(...children.filter((child) => child !== undefined));
  return created;
}

/** Unlike `scrollIntoView`, this never moves the window. */
export function scrollWithin(container: HTMLElement, child: HTMLElement): void {
  const outer = container.getBoundingClientRect();
  const inner = child.getBoundingClientRect();
  container.scrollBy(
    Math.min(inner.left - outer.left, Math.max(inner.right - outer.right, 0)),
    Math.min(inner.top - outer.top, Math.max(inner.bottom - outer.bottom, 0)),
  );
}

export function button(
  className: string,
  onClick: () => void,
  ...children: (Node | string | undefined)[]
): HTMLButtonElement {
  const created = element("button", className, ...children);
  created.addEventListener("click", onClick);
  return created;
}
