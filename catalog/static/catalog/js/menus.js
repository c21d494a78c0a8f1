// A menu is a <details>, which by itself stays open until its summary is pressed again.
const openMenus = () => document.querySelectorAll("details.menu[open]");

function closeOthers({ target }) {
  for (const menu of openMenus()) menu.open = menu.contains(target);
}

document.addEventListener("click", closeOthers);
document.addEventListener("keyup", (event) => event.key === "Tab" && closeOthers(event));
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  for (const menu of openMenus()) {
    if (menu.contains(document.activeElement)) menu.querySelector("summary").focus();
    menu.open = false;
  }
});
