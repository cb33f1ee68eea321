// The button that opens the browser's dialogue for printing.
"use strict";

const printButton = document.getElementById("print");
printButton.hidden = false;
printButton.addEventListener("click", () => window.print());
