// Adds and removes rows without a request. Without this script the same buttons post the form.
const form = document.getElementById("editor");
let unsaved = "unsaved" in form.dataset;

function addRow(button) {
  const group = button.closest(".field-group");
  const template = group.querySelector("template");
  template.insertAdjacentHTML("beforebegin", template.innerHTML.replaceAll("__row__", group.dataset.next++));
  template.previousElementSibling.querySelector("input, select").focus();
}

function addValue(button) {
  const control = button.previousElementSibling.cloneNode(true);
  control.removeAttribute("id");
  control.removeAttribute("aria-invalid");
  control.setAttribute("aria-labelledby", `${control.name}-label`);
  control.value = "";
  button.before(control);
  control.focus();
}

function removeRow(button) {
  const group = button.closest(".field-group");
  const marker = Object.assign(document.createElement("input"), { type: "hidden", name: "removed", value: button.value });
  button.closest(".row").replaceWith(marker);
  (group.querySelector(".row-add") ?? group.querySelector(".row input, .row select"))?.focus();
  unsaved = true;
}

const actions = { ".row-add": addRow, ".value-add": addValue, ".row-remove": removeRow };

form.addEventListener("click", (event) => {
  if (event.target.closest("[data-discard]")) unsaved = false;
  for (const [selector, act] of Object.entries(actions)) {
    const button = event.target.closest(selector);
    if (button) {
      event.preventDefault();
      act(button);
    }
  }
});
form.addEventListener("input", () => (unsaved = true));
form.addEventListener("submit", () => (unsaved = false));
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
