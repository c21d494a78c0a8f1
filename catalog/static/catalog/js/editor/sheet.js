// The PICA3 view: line numbers and marks beside the text.
export function sheetView(form) {
  const area = form.elements.text;
  const copy = Object.assign(document.createElement("div"), { className: "sheet-lines", ariaHidden: "true" });
  let marks = JSON.parse(document.getElementById("marks").textContent);
  area.before(copy);

  function draw() {
    const lines = area.value.split("\n").map((text, at) => {
      const line = document.createElement("div");
      line.append(Object.assign(document.createElement("span"), { textContent: text || " " }));
      if (marks[at + 1]) line.dataset.level = marks[at + 1];
      return line;
    });
    copy.replaceChildren(...lines);
    area.scrollTop = 0;
  }

  function selectLine(at) {
    const lines = area.value.split("\n");
    const start = lines.slice(0, at).reduce((sum, line) => sum + line.length + 1, 0);
    area.focus({ preventScroll: true });
    area.setSelectionRange(start, start + (lines[at] ?? "").length);
    copy.children[at]?.scrollIntoView({ block: "nearest" });
  }

  function takeFix(text) {
    const [before, after] = [area.value.split("\n"), text.split(/\r?\n/)];
    const at = after.findIndex((line, index) => line !== before[index]);
    if (at < 0) return;
    selectLine(at);
    // Unlike an assignment, this can be undone.
    if (!document.execCommand("insertText", false, after[at])) area.setRangeText(after[at]);
  }

  area.addEventListener("input", () => {
    // Until the next answer, marks would stand beside the wrong lines.
    if (area.value.split("\n").length !== copy.children.length) marks = {};
    draw();
  });
  form.addEventListener("click", (event) => {
    const link = event.target.closest("[data-line]");
    if (link) {
      event.preventDefault();
      selectLine(link.dataset.line - 1);
    }
  });
  addEventListener("pageshow", draw);
  draw();

  return {
    show(answer) {
      if (answer.text) takeFix(answer.text);
      marks = answer.marks;
      area.ariaInvalid = Object.values(marks).includes("error") ? "true" : null;
      draw();
    },
  };
}
