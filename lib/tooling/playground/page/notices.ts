import { button, byId, element } from "./dom.js";

/** A line above the panes, which stays until one of its buttons is pressed. */
export function showNotice(text: string, actions: Record<string, () => void>): void {
  const notice = element("li", "", element("span", "", text));
  for (const [label, act] of Object.entries(actions)) {
    const press = (): void => {
      notice.remove();
      act();
    };
    notice.append(button("", press, label));
  }
  byId("notices").append(notice);
}

/** For what may happen again and again. */
export function showWarning(text: string): void {
  const shown = [...byId("notices").querySelectorAll("span")];
  if (!shown.some((it) => it.textContent === text)) showNotice(text, { Close: () => {} });
}
