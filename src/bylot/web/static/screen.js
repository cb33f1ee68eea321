// The projector's screen: the dice as they are typed, and a drawn panel uncovered seat by seat.
"use strict";

{
  const SLOWEST = 1500; // Milliseconds between two seats.
  const WHOLE_REVEAL = 90000; // A large panel goes faster, so as to take no longer.
  const byId = (id) => document.getElementById(id);

  const showDice = (row, box) => {
    const dice = row.querySelectorAll(".die");
    const show = () => {
      const digits = [...box.value.replace(/\s/g, "")];
      dice.forEach((die, place) => (die.textContent = digits[place] ?? ""));
      row.classList.toggle("wrong", digits.length > dice.length || /[^\d\s]/.test(box.value));
    };
    box.addEventListener("input", show);
    row.hidden = false;
    show();
  };

  // A feature's row for each seat. The page does not know who has which value, and so cannot tell.
  const shuffledRows = (table, seats) => {
    const rows = [...table.rows].flatMap((row) => Array(+row.dataset.seats).fill(row));
    const keyed = Array.from({ length: seats }, (_, seat) => [Math.random(), rows[seat]]);
    return keyed.sort((one, other) => one[0] - other[0]).map(([, row]) => row);
  };

  const reveal = (stage) => {
    const ids = [...stage.querySelectorAll(".ids li")];
    const seats = +stage.dataset.seats;
    const tables = [...stage.querySelectorAll("table")];
    const orders = tables.map((table) => shuffledRows(table, seats));
    const play = byId("play");
    const words = play.textContent;
    let uncovered = 0;
    let timer = null;

    const pause = () => {
      clearInterval(timer);
      timer = null;
      play.textContent = words;
    };

    const fill = (table, place) => {
      const taken = orders[place].slice(0, seats - ids.length + uncovered);
      for (const row of table.rows) {
        const count = taken.filter((each) => each === row).length;
        row.querySelector("progress").value = count;
        row.querySelector("strong").textContent = count;
        row.classList.toggle("met", count >= +row.dataset.min);
      }
    };

    const show = (count) => {
      uncovered = Math.max(0, Math.min(count, ids.length));
      ids.forEach((seat, place) => {
        seat.classList.toggle("covered", place >= uncovered);
        seat.classList.toggle("newest", place === uncovered - 1);
        seat.setAttribute("aria-hidden", place >= uncovered);
      });
      tables.forEach(fill);
      byId("latest").textContent = ids[uncovered - 1]?.textContent ?? "";
      byId("tally").textContent = uncovered;
      stage.classList.toggle("unfinished", uncovered < ids.length);
      if (uncovered === ids.length) pause();
    };

    const goTo = (count) => {
      pause();
      show(count);
    };

    play.addEventListener("click", () => {
      if (timer) return pause();
      play.textContent = play.dataset.pause;
      timer = setInterval(() => show(uncovered + 1), Math.min(SLOWEST, WHOLE_REVEAL / ids.length));
      show(uncovered === ids.length ? 1 : uncovered + 1);
    });
    byId("next").addEventListener("click", () => goTo(uncovered + 1));
    byId("all").addEventListener("click", () => goTo(ids.length));

    // A presenter's remote control sends the arrows, or the keys for pages.
    const steps = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1, End: seats, Home: -seats };
    document.addEventListener("keydown", (event) => {
      if (!(event.key in steps) || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      goTo(uncovered + steps[event.key]);
    });

    show(0);
    stage.querySelector(".latest").hidden = false;
    byId("controls").hidden = false;
    stage.classList.add("ready");
    play.focus({ preventScroll: true });
  };

  if (byId("dice")) showDice(byId("dice"), byId("seed"));
  if (byId("reveal")) reveal(byId("reveal"));
}
