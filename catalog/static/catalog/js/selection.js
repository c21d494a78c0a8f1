// Keeps the boxes for "all" and those of the rows in step, and counts. The server needs none of this.
const form = document.getElementById("selection");
const fields = [...form.elements];
const boxes = fields.filter((field) => field.name === "serial");
const [page, results] = fields.filter((field) => field.name === "all");
const counter = form.querySelector("[data-selected]");

function show() {
  const count = boxes.filter((box) => box.checked).length;
  page.checked = count === boxes.length;
  page.indeterminate = count > 0 && !page.checked;
  if (results && !page.checked) results.checked = false;
  counter.textContent = count ? ` (${results?.checked ? counter.dataset.selected : count})` : "";
}

form.closest(".selection").addEventListener("change", ({ target }) => {
  if (target === page || target === results) for (const box of boxes) box.checked = target.checked;
  show();
});
// A browser restores the ticks when the user comes back from a preview.
window.addEventListener("pageshow", show);
