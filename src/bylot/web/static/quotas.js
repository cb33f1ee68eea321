// Adds up each feature's figures while they are typed, and keeps a typed number of seats from being lost.
"use strict";

const figures = document.getElementById("figures");

function addUp() {
  const counts = figures.elements.unit.value === "count";
  const read = (text) => (counts ? Number(text.replace(/[\s.,'’]/g, "")) : parseFloat(text.replace(",", ".")));
  for (const table of figures.querySelectorAll("[data-sum]")) {
    const typed = [...table.querySelectorAll(".cell")].filter((box) => box.value.trim());
    const sum = typed.reduce((total, box) => total + read(box.value), 0);
    const shown = Number.isNaN(sum) ? "?" : sum.toLocaleString(document.documentElement.lang, { maximumFractionDigits: 2 });
    table.querySelector("output").value = typed.length ? `${shown}${counts ? "" : " %"}` : figures.dataset.unused;
  }
}

const seating = document.getElementById("seating");

function changeSeatsFirst(event) {
  const box = seating.elements.seats;
  if (event.submitter?.value !== "method" || box.value === event.target.elements.size.value) return;
  event.preventDefault();
  event.stopPropagation();
  seating.requestSubmit();
}

if (seating) document.querySelector("[data-saves]").addEventListener("submit", changeSeatsFirst);
if (figures) {
  figures.addEventListener("input", addUp);
  addUp();
}
