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

export function button(
  className: string,
  onClick: () => void,
  ...children: (Node | string | undefined)[]
): HTMLButtonElement {
  const created = element("button", className, ...children);
  created.addEventListener("click", onClick);
  return created;
}
