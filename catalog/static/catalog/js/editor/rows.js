// The form view: adds and removes rows, and follows the record type.
const CONTROLS = "input:not([type=hidden]), select";

function setChoices(select, offered) {
  const chosen = select.selectedOptions[0];
  const options = [select.options[0], ...offered.map(([code, name]) => new Option(name, code))];
  if (!options.some((option) => option.value === chosen.value)) options.push(chosen);
  const codes = (list) => [...list].map((option) => option.value).join();
  if (codes(options) === codes(select.options)) return;
  select.replaceChildren(...options);
  select.value = chosen.value;
}

export function rowsView(form, changed, fetchRow) {
  const groupOf = (tag) => form.querySelector(`.field-group[data-tag="${tag}"]`);
  const offerOf = (tag) => form.querySelector(`.field-offers [value="${tag}"]`);
  let choices = {};

  function followChoices() {
    for (const select of form.querySelectorAll("[data-choices]")) {
      const offered = choices[select.dataset.choices];
      if (offered && select !== document.activeElement) setChoices(select, offered);
    }
  }

  function followType(barred) {
    for (const group of form.querySelectorAll(".field-group")) {
      const tag = group.dataset.tag;
      const allowed = !barred.includes(tag);
      const filled = group.querySelector(".row-readonly") || [...group.querySelectorAll(CONTROLS)].some((one) => one.value);
      if (group.contains(document.activeElement)) continue;
      group.hidden = allowed ? !group.querySelector(".row") : !filled;
      group.querySelector(".row-add")?.toggleAttribute("hidden", !allowed);
    }
    for (const offer of form.querySelectorAll(".field-offers button")) {
      offer.hidden = barred.includes(offer.value) || groupOf(offer.value)?.hidden === false;
    }
  }

  function addRow(button) {
    const group = groupOf(button.value);
    const template = group?.querySelector("template");
    // The page holds blank rows only for the fields in use.
    if (!template) return fetchRow(button.value);
    template.insertAdjacentHTML("beforebegin", template.innerHTML.replaceAll("__row__", group.dataset.next++));
    group.hidden = false;
    offerOf(button.value).hidden = true;
    followChoices();
    template.previousElementSibling.querySelector(CONTROLS).focus();
  }

  function addValue(button) {
    const control = button.previousElementSibling.cloneNode(true);
    for (const name of ["id", "aria-invalid", "autofocus"]) control.removeAttribute(name);
    control.ariaLabel = document.getElementById(`${control.name}-label`).textContent;
    control.value = "";
    button.before(control);
    control.focus();
  }

  function removeRow(button) {
    const group = button.closest(".field-group");
    const marker = Object.assign(document.createElement("input"), { type: "hidden", name: "removed", value: button.value });
    button.closest(".row").replaceWith(marker);
    (group.querySelector(".row-add:not([hidden])") ?? group.querySelector(CONTROLS) ?? document.getElementById("save")).focus();
    changed();
  }

  function redraw(html) {
    const active = document.activeElement;
    const { name, selectionStart, selectionEnd } = active;
    // Someone who has moved on to another input while waiting stays there.
    const at = active.matches(CONTROLS) ? [...document.getElementsByName(name)].indexOf(active) : -1;
    document.getElementById("inputs").innerHTML = html;
    const same = document.getElementsByName(name)[at];
    (same ?? form.querySelector("[autofocus]"))?.focus();
    same?.setSelectionRange?.(selectionStart, selectionEnd);
  }

  const actions = { ".row-add": addRow, ".value-add": addValue, ".row-remove": removeRow };
  form.addEventListener("click", (event) => {
    for (const [selector, act] of Object.entries(actions)) {
      const button = event.target.closest(selector);
      if (button) {
        event.preventDefault();
        act(button);
      }
    }
    const link = event.target.closest('a[href^="#row-"]');
    const row = link && document.getElementById(link.hash.slice(1));
    const control = row?.querySelector("[aria-invalid]") ?? row?.querySelector(CONTROLS);
    if (control) {
      event.preventDefault();
      control.focus();
    }
  });

  return {
    show(answer) {
      if (answer.inputs) redraw(answer.inputs);
      for (const control of form.querySelectorAll(CONTROLS)) {
        control.ariaInvalid = answer.invalid.includes(control.name) ? "true" : null;
      }
      choices = answer.choices;
      followChoices();
      followType(answer.barred);
    },
  };
}
