// The editor works without this script: each of its buttons then posts the form.
import { checker } from "./editor/checker.js";
import { rowsView } from "./editor/rows.js";
import { sheetView } from "./editor/sheet.js";

const PATIENCE_MS = 10_000;

const form = document.getElementById("editor");
let unsaved = "unsaved" in form.dataset;
let leaving = false;

function changed() {
  unsaved = true;
  leaving = false;
  checks.soon();
}

const view = form.elements.text ? sheetView(form) : rowsView(form, changed, (tag) => checks.add(tag));
const checks = checker(form, view);
document.getElementById("check").hidden = true;
document.getElementById("shortcut").hidden = false;

form.addEventListener("input", changed);
form.addEventListener("click", (event) => {
  if (event.target.closest("[data-discard]")) unsaved = false;
  const fix = event.target.closest("[name=fix]");
  if (fix) {
    event.preventDefault();
    unsaved = true;
    checks.fix(fix.value);
  }
});
form.addEventListener("submit", (event) => {
  // A second click or key press would create the serial twice.
  if (leaving) return event.preventDefault();
  checks.stop();
  leaving = true;
  // The user may have stopped the browser, which no event tells.
  setTimeout(() => (leaving = false), PATIENCE_MS);
});
addEventListener("pageshow", () => (leaving = false));
addEventListener("beforeunload", (event) => unsaved && !leaving && event.preventDefault());
addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.altKey || event.shiftKey || event.key?.toLowerCase() !== "s") return;
  event.preventDefault();
  form.requestSubmit(document.getElementById("save"));
});
