// The draft as the desk last told it, and the edits on their way there. The screen shows only what is stored.

import { DATE, DAY, Refusal, api, complain, toast } from "../desk/common.js";

const POLL_MS = 3000;
const HELD = `held ${DATE}`;

export const events = new EventTarget();
export const state = {
  view: null,
  visits: [], // { id, truck }, in the list's order; a waiting order's truck is null
  held: JSON.parse(sessionStorage.getItem(HELD) ?? "[]"), // { edit, why }, for those not stored
  problems: [],
  isDragging: false,
};

let [queue, waiting] = [Promise.resolve(), 0];

export const truckNamed = (name) => state.view.trucks.find((truck) => truck.name === name);
export const stopsOf = (truck) => truck.rows.filter(({ id }) => id !== null);
export const nameOf = (id) => state.view.orders[id]?.name ?? id;
export const toPlace = () => state.view.waiting.filter(({ id, kind }) => kind === "left_out" && !state.view.locked_stops.includes(id)).map(({ id }) => ({ id }));
export const sentence = (clause) => `${clause[0].toUpperCase()}${clause.slice(1)}.`;
export const isOfAStop = ({ rule, stop }) => stop !== null && rule !== "capacity";
export const announce = (name) => events.dispatchEvent(new Event(name));

function show(view) {
  const driven = view.trucks.flatMap((truck) => stopsOf(truck).map(({ id }) => ({ id, truck: truck.name })));
  Object.assign(state, { view, problems: [], visits: [...view.waiting.map(({ id }) => ({ id, truck: null })), ...driven] });
  announce("view");
}

// One request at a time, so that each names the version that the one before it made.
export function inTurn(task) {
  waiting++;
  document.body.classList.add("saving");
  const done = queue.then(task).finally(() => document.body.classList.toggle("saving", --waiting > 0));
  queue = done.catch(() => {});
  return done;
}

// Says whether anything had changed.
export async function load() {
  try {
    const known = state.view && !state.problems.length ? `?known=${encodeURIComponent(state.view.version)}` : "";
    const view = await api("GET", `${DAY}/draft${known}`);
    if (view) show(view);
    return Boolean(view);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    state.problems = error.problems;
    announce("notices");
  }
}

export function hold(edit, why) {
  setHeld([...state.held, { edit, why }]);
}

export function setHeld(held) {
  state.held = held;
  sessionStorage.setItem(HELD, JSON.stringify(held));
  announce("notices");
}

// `edit` may be a function, which is asked when its turn comes. Resolves with whether it was stored.
export function send(edit) {
  return inTurn(async () => {
    const [before, asked] = [state.view, typeof edit === "function" ? edit() : edit];
    if (!asked) return false;
    try {
      show(await api("POST", `${DAY}/draft/edits`, { version: before.version, edit: asked }));
    } catch (error) {
      const isWorthKeeping = [0, 401, 409, 500].includes(error.status) && !["undo", "redo"].includes(asked.do);
      if (isWorthKeeping) hold(asked, error.message);
      else complain(error);
      if (error.status === 409) await load();
      return false;
    }
    tell(asked, before);
    if (asked.stops) announce("moved");
    return true;
  });
}

// Where a single stop has ended up.
function whereabouts({ do: does, stops }) {
  const id = ["move", "place"].includes(does) && stops.length === 1 && stops[0].id;
  const [truck, ...others] = state.view.trucks.filter(({ rows }) => rows.some((row) => row.id === id));
  if (!truck || others.length) return null;
  return tr("{stop} is now on {truck}, at {time}.", { stop: nameOf(id), truck: truck.name, time: truck.rows.find((row) => row.id === id).time });
}

function tell(asked, before) {
  const { version, undo, redo, violations, waiting } = state.view;
  if (version === before.version) return toast(asked.do === "place" ? tr("That is the best place already.") : tr("That changes nothing."));
  const broken = violations.length - before.violations.length;
  const lines = [asked.do === "undo" ? tr("Undo: {what}", { what: redo }) : (whereabouts(asked) ?? `✓ ${undo}`)];
  if (broken > 0) lines.push(trn("That breaks {count} rule.", "That breaks {count} rules.", broken));
  const unplaced = asked.do === "place" && waiting.filter(({ id }) => asked.stops.some((stop) => stop.id === id)).length;
  if (unplaced) lines.push(trn("{count} order fits nowhere.", "{count} orders fit nowhere.", unplaced));
  if (asked.do === "take_out" && waiting.length > before.waiting.length) lines.push(tr("Its orders are left out. Place them, or improve the rest."));
  toast(lines.join("\n"), broken > 0);
}

// A colleague's edits come in by themselves, but not under a hand or an open dialog.
export function keepFresh() {
  setInterval(() => {
    if (waiting || state.isDragging || document.hidden || document.querySelector("dialog[open]")) return;
    const version = !document.body.dataset.running && state.view?.version;
    queue = queue.then(load).then(() => version && version !== state.view.version && toast(tr("The day has just been changed elsewhere.")));
  }, POLL_MS);
  addEventListener("beforeunload", (event) => state.held.length && event.preventDefault());
}
