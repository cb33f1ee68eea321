// The server renders every page. This renews the parts marked data-live, and saves forms quietly.
"use strict";

const main = document.querySelector("main");
const trouble = document.getElementById("trouble");
const PAUSE = 400; // Milliseconds between looks at running work, and after the last key.

let source = location.href; // Where the page's current state is asked for.
let turn = 0; // An answer is used only if nothing has happened since its question.
const timers = {}; // One for the next look and one for typing, so that neither drops the other.
let saving = Promise.resolve(); // Forms reach the server in the order in which they were sent.
const shown = new Map([...main.querySelectorAll("[data-live]")].map((part) => [part.id, part.innerHTML]));

function complain(message) {
  if (trouble.textContent !== message) trouble.textContent = message;
  trouble.hidden = !message;
}

function later(name, action, pause = PAUSE) {
  clearTimeout(timers[name]);
  timers[name] = setTimeout(action, pause);
}

function hush() {
  turn++;
  Object.values(timers).forEach(clearTimeout);
}

function renew(fresh) {
  const focused = document.activeElement;
  for (const part of fresh.querySelectorAll("[data-live]")) {
    const html = part.innerHTML;
    if (shown.get(part.id) === html) continue;
    shown.set(part.id, html);
    document.getElementById(part.id)?.replaceChildren(...part.childNodes);
  }
  if (!focused.isConnected && focused.id) document.getElementById(focused.id)?.focus();
  main.classList.remove("unsaved");
}

async function ask(address, options) {
  const mine = ++turn;
  let answer, fresh;
  try {
    answer = await fetch(address, options);
    fresh = new DOMParser().parseFromString(await answer.text(), "text/html").querySelector("main");
  } catch {
    if (mine !== turn) return;
    complain(trouble.dataset.noAnswer);
    return later("look", () => ask(address, options), 5 * PAUSE);
  }
  if (mine !== turn) return;
  if (!fresh) return complain(trouble.dataset.noToken);
  const { phase, watch } = fresh.dataset;
  if (phase === "apology") return complain(fresh.querySelector("#apology").textContent);
  complain("");
  if (phase === main.dataset.phase) renew(fresh);
  else if (phase !== "waiting") return location.replace(answer.url);
  if (watch) later("look", () => ask(source));
}

function send(form, submitter) {
  const body = new URLSearchParams(new FormData(form, submitter));
  saving = saving.then(() => ask(form.action, { method: "POST", body }));
}

function lookUp(form) {
  source = `${location.pathname}?${new URLSearchParams(new FormData(form))}`;
  ask(source);
}

function checkSize(box) {
  const most = box.dataset.mostMegabytes ?? main.dataset.mostMegabytes;
  const large = box.files[0]?.size > most * 2 ** 20;
  box.setCustomValidity(large ? trouble.dataset.tooLarge.replace(main.dataset.mostMegabytes, most) : "");
  if (large) box.reportValidity();
}

document.addEventListener("input", ({ target }) => {
  const form = target.form;
  if (target.type === "file") checkSize(target);
  if (form?.matches("[data-looks-up]")) later("typing", () => lookUp(form));
  if (form?.matches("[data-saves]")) {
    hush();
    main.classList.add("unsaved");
    later("typing", () => send(form));
  }
});

document.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  const byEnter = form.matches("[data-saves]") && !submitter?.name;
  if (form.matches("[data-looks-up]")) {
    event.preventDefault();
    lookUp(form);
  } else if (form.matches("[data-quiet]") || byEnter) {
    event.preventDefault();
    hush();
    send(form, submitter);
  } else if (submitter?.value !== "download") {
    hush(); // The page is being left, and no late answer may call it back.
    main.classList.remove("unsaved");
  }
});

// A file that misses its box must not take the place of the page.
for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    const zone = event.target.closest?.(".drop");
    zone?.classList.toggle("over", kind === "dragover");
    if (zone && kind === "drop" && event.dataTransfer.files.length) {
      const one = new DataTransfer();
      one.items.add(event.dataTransfer.files[0]);
      zone.querySelector("input").files = one.files;
      checkSize(zone.querySelector("input"));
    }
  });
}

// The last edit is kept even if a link is followed before its pause is over.
addEventListener("pagehide", () => {
  const form = document.querySelector(".unsaved [data-saves]");
  if (form) navigator.sendBeacon(form.action, new URLSearchParams(new FormData(form)));
});

// A page that Back brings out of the browser's memory may not know of the latest draw.
addEventListener("pageshow", (event) => event.persisted && location.reload());

// The launcher's server ends once it has heard from no page for an hour.
if (main.dataset.phase !== "stopped") {
  setInterval(() => fetch("/static/icon.svg", { method: "HEAD" }).catch(() => {}), 60_000);
}

if (main.dataset.watch) later("look", () => ask(source), PAUSE / 2);
