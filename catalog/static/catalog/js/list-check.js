// Asks for the next step of a long list. Without scripts, pressing the button does.
document.querySelector("#next-step")?.click();
