// Tab indents in GraphiQL's editors, which would trap the focus. After Escape, it moves on instead.
import "./leave-editor.css";

const hint = document.createElement("p");
hint.id = "leave-editor";
hint.textContent = "Press Esc and then Tab to leave the editor";
document.body.append(hint);

let isLeaving = false;

function isInEditor(target: EventTarget | null): target is Element {
  return target instanceof Element && target.closest(".CodeMirror") !== null;
}

function noteKey(event: KeyboardEvent): void {
  if (!isInEditor(event.target) || event.key === "Shift") return;
  // The editor never hears of this Tab, so the browser does with it what it always does.
  if (event.key === "Tab" && isLeaving) event.stopPropagation();
  isLeaving = event.key === "Escape";
}

addEventListener("keydown", noteKey, { capture: true });
addEventListener("focusin", ({ target }) => {
  isLeaving = false;
  if (isInEditor(target)) target.setAttribute("aria-describedby", hint.id);
});
