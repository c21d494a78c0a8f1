// Asks the server what a save would say, and shows the answer without touching the inputs.
const PAUSE_MS = 400;

export function checker(form, view) {
  const verdict = document.getElementById("verdict");
  const remarks = document.getElementById("remarks");
  const shown = new WeakMap();
  // Fields that were asked for. A request may be overtaken, so each asks until one is answered.
  const wanted = new Set();
  let timer, request;

  function say(text) {
    // The live region speaks at every change, so it changes only when there is news.
    if (verdict.textContent !== text) verdict.textContent = text;
    verdict.hidden = false;
  }

  function fill(slot, html) {
    if (shown.get(slot) === html) return;
    const stops = () => [...slot.querySelectorAll("a, button, summary")];
    const focused = stops().indexOf(document.activeElement);
    slot.innerHTML = html;
    shown.set(slot, html);
    if (focused >= 0) (stops()[focused] ?? verdict).focus({ preventScroll: true });
  }

  function show(answer) {
    const active = document.activeElement;
    const top = active.getBoundingClientRect().top;
    view.show(answer);
    for (const slot of form.querySelectorAll("[data-slot]")) fill(slot, answer.slots[slot.id] ?? "");
    // What appears above the caret must not push it down.
    if (active === document.activeElement && active.matches("input, select, textarea")) {
      scrollBy({ top: active.getBoundingClientRect().top - top, behavior: "instant" });
    }
  }

  function stop() {
    clearTimeout(timer);
    request?.abort();
    remarks.ariaBusy = null;
  }

  async function ask(extra = {}, mayRetry = true) {
    stop();
    remarks.ariaBusy = "true";
    const { signal } = (request = new AbortController());
    const body = new URLSearchParams([...new FormData(form), ["live", ""], ...Object.entries(extra)]);
    for (const tag of wanted) body.append("add", tag);
    let answer;
    try {
      answer = await (await fetch(form.action, { method: "POST", body, signal })).json();
    } catch {
      answer = {};
    }
    if (signal.aborted) return;
    if (answer.token && mayRetry) {
      for (const input of document.getElementsByName("csrfmiddlewaretoken")) input.value = answer.token;
      return ask(extra, false);
    }
    // Before the answer is shown, because taking a fix is an input, which asks for the next check.
    remarks.ariaBusy = null;
    wanted.clear();
    if (answer.slots) show(answer);
    say(answer.verdict ?? form.dataset.offline);
  }

  return {
    stop,
    fix: (choice) => ask({ fix: choice }),
    add(tag) {
      wanted.add(tag);
      ask();
    },
    soon() {
      stop();
      remarks.ariaBusy = "true";
      timer = setTimeout(ask, PAUSE_MS);
    },
  };
}
