// Turns a search box into a combobox. Focus stays in the box; without this script it is a plain form.
const PAUSE_MS = 120;

function suggest(input, index) {
  const list = document.createElement("div");
  list.id = `suggestions-${index}`;
  list.className = "suggestions";
  list.role = "listbox";
  list.ariaLabel = input.dataset.suggestionsLabel;
  input.form.append(list);
  input.role = "combobox";
  input.ariaAutoComplete = "list";
  input.autocomplete = "off";
  input.setAttribute("aria-controls", list.id);

  let timer, request, active;

  function activate(option) {
    active = option;
    for (const other of list.children) other.ariaSelected = String(other === option);
    if (!option) return input.removeAttribute("aria-activedescendant");
    input.setAttribute("aria-activedescendant", option.id);
    option.scrollIntoView({ block: "nearest" });
  }

  function show(open) {
    list.hidden = !open;
    input.ariaExpanded = String(open);
    activate(null);
  }

  // An answer that is still on its way is for text that has since changed.
  function dropPending() {
    clearTimeout(timer);
    request?.abort();
  }

  function close() {
    dropPending();
    show(false);
  }

  async function load() {
    dropPending();
    const { signal } = (request = new AbortController());
    let answer = "";
    try {
      const address = `${input.dataset.suggestions}?${new URLSearchParams({ q: input.value })}`;
      // A redirect leads to the log-in page.
      const response = await fetch(address, { signal, redirect: "error" });
      if (response.ok) answer = await response.text();
    } catch {
      // Suggestions are a convenience: the search itself still works.
    }
    if (signal.aborted) return;
    list.innerHTML = answer;
    [...list.children].forEach((option, at) => {
      Object.assign(option, { id: `${list.id}-${at}`, role: "option", tabIndex: -1 });
    });
    show(list.children.length > 0);
  }

  input.addEventListener("input", () => {
    if (!input.value.trim()) return close();
    dropPending();
    activate(null);
    timer = setTimeout(load, PAUSE_MS);
  });

  input.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      if (list.hidden) return void (input.value.trim() && load());
      // The box itself is the stop between the last option and the first.
      const stops = [null, ...list.children];
      activate(stops.at((stops.indexOf(active) + (event.key === "ArrowDown" ? 1 : -1)) % stops.length));
    } else if (event.key === "Enter" && active) {
      event.preventDefault();
      active.click();
    } else if (event.key === "Escape") {
      if (!list.hidden) event.preventDefault(); // The browser would empty the box.
      close();
    }
  });

  input.addEventListener("blur", close);
  input.form.addEventListener("submit", close);
  // Pressing an option must not blur the box, or the list would close before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  show(false);
}

document.querySelectorAll("input[data-suggestions]").forEach(suggest);
