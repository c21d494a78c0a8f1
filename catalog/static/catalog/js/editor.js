// The editor works without this script: each of its buttons then posts the form.
import { checker } from "./editor/checker.js";
import { rowsView } from "./editor/rows.js";
import { sheetView } from "./editor/sheet.js";

const form = document.getElementById("editor");
let unsaved = "unsaved" in form.dataset;
let leaving = false;

function changed() {
  unsaved = true;
  leaving = false;
  checks.soon();
}

const view = form.elements.text ? sheetView(form) : rowsView(form, changed);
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
form.addEventListener("submit", () => {
  checks.stop();
  leaving = true;
});
addEventListener("pageshow", () => (leaving = false));
addEventListener("beforeunload", (event) => unsaved && !leaving && event.preventDefault());
addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.altKey || event.shiftKey || event.key?.toLowerCase() !== "s") return;
  event.preventDefault();
  // A second press would create the serial twice.
  if (!leaving) form.requestSubmit(document.getElementById("save"));
});
