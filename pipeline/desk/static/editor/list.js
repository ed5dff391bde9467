// The trucks and their stops, and the orders that wait. Only a truck that has changed is drawn again.

import { byId, h, plain, put } from "../desk/common.js";
import { isOfAStop, sentence, state, stopsOf, toPlace } from "./draft.js";
import { isChosen, keyOf, opened, visitOf } from "./selection.js";

const MOST_WAITING = 300;
const WAITING_PINS = { left_out: ["unserved", "×"], carrier: ["carrier", ""], uncertain: ["uncertain", "?"] };

const drawn = new Map();

export function waitingPin(kind) {
  const [name, sign] = WAITING_PINS[kind];
  return h(`span.pin.${name}`, { "aria-hidden": true }, sign);
}

export function stopPin(number, order, { colour, ink, shape }) {
  const pin = h(`span.pin.stop.shape${shape}`, { style: `--route: ${colour}; --on-route: ${ink}` }, String(number));
  pin.classList.toggle("collects", order.collects);
  return pin;
}

// The visits that the search box finds; null while it is empty.
export function found() {
  const sought = plain(byId("find").value.trim());
  const fits = ({ id }) => plain(`${id} ${state.view.orders[id].name} ${state.view.orders[id].address}`).includes(sought);
  return sought ? state.visits.filter(fits) : null;
}

export function drawList() {
  const focused = byId("side").contains(document.activeElement) ? document.activeElement : null;
  const matches = found();
  const only = matches && new Set(matches.map(keyOf));
  put(byId("waiting"), waitingList(only));
  const trucks = state.view.trucks.filter(({ name }) => !matches || matches.some(({ truck }) => truck === name));
  const articles = [...trucks.filter(({ rows }) => rows.length), ...trucks.filter(({ rows }) => !rows.length)].map((truck) => articleOf(truck, only));
  const list = byId("trucks");
  [...list.children].forEach((child) => articles.includes(child) || child.remove());
  articles.forEach((article, at) => list.children[at] === article || list.insertBefore(article, list.children[at] ?? null));
  if (matches && !matches.length) list.append(h("p.quiet.empty", {}, tr("No client is found.")));
  markChosen();
  if (focused && focused !== document.activeElement) refocus(focused);
}

export function markChosen() {
  for (const row of byId("side").querySelectorAll("[data-visit]")) row.ariaPressed = isChosen(row.dataset.visit);
}

export const rowOf = (visit) => [...byId("side").querySelectorAll("[data-visit]")].find((row) => row.dataset.visit === keyOf(visit));
export const headingOf = (name) => drawn.get(name)?.article.querySelector(".heading");

// The keyboard stays with its stop or its truck, wherever that now is.
function refocus(before) {
  const { id, truck = before.closest("[data-truck]")?.dataset.truck } = before.dataset.visit ? visitOf(before.dataset.visit) : {};
  const same = state.visits.filter((visit) => visit.id === id).sort((a, b) => (b.truck === truck) - (a.truck === truck));
  const again = before.dataset.do && headingOf(truck)?.parentElement.querySelector(`[data-do="${before.dataset.do}"]`);
  const next = (same[0] && (rowOf(same[0]) ?? headingOf(same[0].truck))) || again || headingOf(truck) || byId("trucks").querySelector(".heading");
  next?.focus();
}

function articleOf(truck, only) {
  const { violations, locked_stops: locked } = state.view;
  const stops = new Set(stopsOf(truck).map(({ id }) => id));
  const faults = violations.filter(({ vehicle, stop }) => vehicle === truck.name || (vehicle === null && stops.has(stop)));
  const isOpen = Boolean(only) || opened.has(truck.name);
  const locks = locked.filter((id) => stops.has(id));
  const look = JSON.stringify([truck.key, truck.style, truck.is_out, truck.is_locked, isOpen, faults, locks, only && [...only]]);
  if (drawn.get(truck.name)?.look !== look) {
    const parts = [headingFor(truck, isOpen, faults, locks), isOpen && !only && toolsFor(truck), isOpen && rowsFor(truck, faults.filter(isOfAStop), locks, only)];
    if (isOpen) parts.splice(1, 0, ...faults.filter((fault) => !isOfAStop(fault)).map(({ message }) => h("p.fault", {}, sentence(message))));
    const article = h("article.truck", { "data-truck": truck.name, style: `--route: ${truck.style.colour}` }, parts);
    article.classList.toggle("idle", !truck.rows.length);
    article.classList.toggle("out", truck.is_out);
    drawn.set(truck.name, { look, article });
  }
  return drawn.get(truck.name).article;
}

function headingFor(truck, isOpen, faults, locks) {
  const badges = [
    truck.is_out && h("span.badge.alarm", {}, tr("Out of service")),
    truck.is_locked && h("span.badge", {}, h("i.i.lock"), tr("Locked")),
    !truck.is_locked && locks.length && h("span.badge", { title: tr("Locked") }, h("i.i.lock"), number(locks.length)),
    faults.length && h("span.badge.alarm", {}, trn("{count} broken rule", "{count} broken rules", faults.length)),
  ];
  const gauge = h(truck.fullness > 1 ? "span.gauge.over" : "span.gauge", { style: `--full: ${Math.min(1, truck.fullness)}` });
  const about = truck.rows.length
    ? [h("strong", {}, truck.lead), h("span.facts", {}, truck.span), h("span.cargo.quiet", {}, truck.load, gauge), h("span.facts.whole-line.quiet", {}, truck.facts)]
    : [h("span.quiet", {}, !truck.is_out && [tr("Idle"), truck.load, truck.span].filter(Boolean).join(" · "))];
  return h("button.heading", { "aria-expanded": isOpen }, h("span.title", {}, h("strong.name", {}, truck.name), badges), about);
}

function toolsFor(truck) {
  const tool = (does, text, disabled = false) => h("button.button.small", { "data-do": does, disabled }, text);
  const out = tool("out", truck.is_out ? tr("Put it back") : tr("Take it out"));
  if (!truck.rows.length) return h("p.actions", {}, out);
  const lock = tool("lock_route", truck.is_locked ? tr("Unlock") : tr("Lock the route"));
  return h("p.actions", {}, tool("reverse", tr("Reverse"), truck.is_locked), lock, out, tool("all", tr("Choose all")));
}

function rowsFor(truck, faults, locks, only) {
  let count = 0;
  const rows = truck.rows.map((row) => {
    if (row.id === null) return !only && h(`li.event.${row.kind}`, {}, h(`span.pin.${row.kind === "reload" ? "depot" : row.kind}`), h("span", {}, row.text), h("time", {}, row.time));
    const visit = { id: row.id, truck: truck.name };
    const pin = stopPin(++count, state.view.orders[row.id], truck.style);
    const said = faults.filter(({ stop }) => stop === row.id).map(({ message }) => h("span.fault", {}, sentence(message)));
    return (!only || only.has(keyOf(visit))) && stopRow(visit, pin, row.time, row.text, locks.includes(row.id), said);
  });
  return rows.length && h("ol", {}, rows);
}

function stopRow(visit, pin, time, remark, isLocked = false, faults = []) {
  const { name, about, address } = state.view.orders[visit.id];
  const title = h("span.name", {}, name, isLocked && h("i.i.lock", { role: "img", "aria-label": tr("Locked") }));
  const parts = [h("span.grip", {}, pin), title, h("time", {}, time), h("span.quiet", {}, [visit.id, about, remark].filter(Boolean).join(" · "))];
  return h("li", {}, h("button.visit", { "data-visit": keyOf(visit), tabIndex: visit.truck ? -1 : 0, title: address || null }, parts, faults));
}

function waitingList(only) {
  const waiting = state.view.waiting.filter(({ id }) => !only || only.has(keyOf({ id, truck: null })));
  const rows = waiting.slice(0, MOST_WAITING).map(({ id, kind, why }) => stopRow({ id, truck: null }, waitingPin(kind), "", why, state.view.locked_stops.includes(id)));
  rows.slice(1).forEach((row) => (row.firstChild.tabIndex = -1));
  const canPlace = state.view.status !== "unplanned" && toPlace().length;
  const title = h("h2", {}, tr("On no route"), " ", h("span.badge", {}, number(waiting.length)));
  const place = canPlace && h("button.button.small", { "data-do": "place_all" }, tr("Find their best places"));
  const more = waiting.length - MOST_WAITING;
  const rest = more > 0 && h("li.quiet.empty", {}, trn("There is {count:,} more like that.", "There are {count:,} more like that.", more));
  return waiting.length && h("section.unrouted", {}, h("header", {}, title, place), h("ul", {}, rows, rest));
}
