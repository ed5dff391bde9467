// The stops that are chosen, and the trucks that are open in the list.

import { announce, events, state } from "./draft.js";

export const keyOf = ({ id, truck }) => JSON.stringify([truck, id]);
export const visitOf = (key) => (([truck, id]) => ({ id, truck }))(JSON.parse(key));

export const opened = new Set();
let [keys, anchor] = [new Set(), null];

export const isChosen = (key) => keys.has(key);
export const chosen = () => (keys.size ? state.visits.filter((visit) => keys.has(keyOf(visit))) : []);

export function choose(visits, adding = false) {
  keys = new Set([...(adding ? keys : []), ...visits.map(keyOf)]);
  anchor = visits.length ? keyOf(visits.at(-1)) : null;
  announce("chosen");
}

export function toggle(visit) {
  anchor = keyOf(visit);
  if (!keys.delete(anchor)) keys.add(anchor);
  announce("chosen");
}

// As in a file manager: Ctrl adds one, and Shift a stretch of one truck's list. A finger or Space adds too.
export function click(visit, event) {
  const own = state.visits.filter(({ truck }) => truck === visit.truck);
  const ends = [anchor, keyOf(visit)].map((key) => own.findIndex((each) => keyOf(each) === key));
  const isOnly = keys.size === 1 && keys.has(keyOf(visit));
  if (event.shiftKey && ends[0] >= 0) choose(own.slice(Math.min(...ends), Math.max(...ends) + 1), true);
  else if (event.ctrlKey || event.metaKey || event.shiftKey || event.pointerType !== "mouse" || isOnly) toggle(visit);
  else choose([visit]);
}

export function open(truck, isOpen = true) {
  if (opened.has(truck) === isOpen) return;
  opened[isOpen ? "add" : "delete"](truck);
  announce("opened");
}

// A stop that has gone to another truck stays chosen there.
events.addEventListener("view", () => {
  const present = new Set(state.visits.map(keyOf));
  const moved = new Set([...keys].filter((key) => !present.has(key)).map((key) => visitOf(key).id));
  const arrived = state.visits.filter(({ id }) => moved.has(id));
  keys = new Set([...[...keys].filter((key) => present.has(key)), ...arrived.map(keyOf)]);
  if (new Set(arrived.map(({ truck }) => truck)).size === 1 && arrived[0].truck) opened.add(arrived[0].truck);
});
