"use strict";
// Finds a client in the plan's lists, whatever the case or accents.

const MOST_FOUND = 8;

function plain(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();
}

function howMany(count) {
  if (count > MOST_FOUND) return tr("{count:,} found; the first {most} are shown", { count, most: MOST_FOUND });
  return count ? trn("{count:,} found", "{count:,} found", count) : tr("None found");
}

function offerSearch(reveal) {
  const [box, list, tally] = ["search", "found", "tally"].map((id) => document.getElementById(id));
  const clients = once(() => [...document.querySelectorAll(".place[data-id]")].map((row) => {
    const name = row.querySelector(".name").textContent;
    return { row, name, keys: [name, ...row.dataset.id.split("\n")].map(plain) };
  }));

  function entry({ row, name }) {
    const truck = row.closest(".route")?.querySelector("strong").textContent;
    const where = truck ? `${truck}, ${row.querySelector("time").textContent}` : row.closest("section").querySelector("h2").textContent.toLowerCase();
    const [item, button] = [element("", "", "li"), element("", "", "button")];
    button.append(element("name", name, "span"), element("quiet", where, "span"));
    button.addEventListener("click", () => reveal(row));
    item.append(button);
    return item;
  }

  box.addEventListener("input", () => {
    const sought = plain(box.value);
    const fit = ({ keys }) => keys.includes(sought) + keys.some((key) => key.startsWith(sought));
    const found = clients().filter(({ keys }) => sought && keys.some((key) => key.includes(sought)));
    found.sort((one, other) => fit(other) - fit(one));
    list.replaceChildren(...found.slice(0, MOST_FOUND).map(entry));
    tally.textContent = sought && howMany(found.length);
  });

  box.parentElement.addEventListener("keydown", (event) => {
    const stops = [box, ...list.querySelectorAll("button")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) stops[stops.indexOf(event.target) + step]?.focus();
    else if (event.key === "Enter" && event.target === box) stops[1]?.click();
    else return;
    event.preventDefault();
  });

  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target === box) return;
    event.preventDefault();
    box.select();
    box.focus();
  });
}
