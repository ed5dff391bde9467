// All that the editor can do, by the names that its buttons and keys go by.

import { DAY, api, byId, complain } from "../desk/common.js";
import { follow } from "../desk/day.js";
import { map, showAll, visitsWhere } from "./chart.js";
import { askForOrder, askToPublish, askWhere } from "./dialogs.js";
import { announce, inTurn, load, send, state, stopsOf, toPlace, truckNamed } from "./draft.js";
import { armLasso } from "./dragging.js";
import { headingOf, rowOf } from "./list.js";
import { choose, chosen, isChosen, keyOf, open, opened, visitOf } from "./selection.js";
import { areLocked } from "./summary.js";

// The chosen stops; but the one with the keyboard's focus, if that is not among them.
function stopsAt(element) {
  const key = element.closest("[data-visit]")?.dataset.visit;
  if (key && !isChosen(key)) choose([visitOf(key)]);
  return chosen();
}

const withStops = (does) => (element) => stopsAt(element).length && does(chosen());

function withTruck(does) {
  return (element) => {
    const name = element.closest("[data-truck]")?.dataset.truck ?? chosen()[0]?.truck;
    if (name) does(truckNamed(name));
  };
}

// Worked out at its turn, so that a key can be pressed again before the desk has answered.
function nudge(way) {
  const stops = chosen();
  if (!stops[0]?.truck || stops.some(({ truck }) => truck !== stops[0].truck)) return null;
  const ids = stopsOf(truckNamed(stops[0].truck)).map(({ id }) => id);
  const id = ids[ids.indexOf(stops.at(way < 0 ? 0 : -1).id) + way];
  return id === undefined ? null : { do: "move", stops, truck: stops[0].truck, spot: { id, side: way < 0 ? "before" : "after" } };
}

function startRun(path, body) {
  if (document.body.dataset.running) return;
  inTurn(() => api("POST", `${DAY}/${path}`, body?.())).then(follow, (error) => {
    complain(error);
    inTurn(load);
  });
}

export function reveal({ id, truck }) {
  if (truck) open(truck);
  const element = (id && rowOf({ id, truck })) || headingOf(truck);
  element?.scrollIntoView({ block: id ? "center" : "start" });
  element?.focus({ preventScroll: true });
}

const lockStops = withStops((stops) => send({ do: areLocked(stops) ? "unlock" : "lock", stops }));
const lockRoute = withTruck(({ name, is_locked: isLocked }) => send({ do: isLocked ? "unlock" : "lock", truck: name }));

export const COMMANDS = {
  move: withStops(askWhere),
  place: withStops((stops) => send({ do: "place", stops })),
  leave_out: withStops((stops) => send({ do: "leave_out", stops })),
  earlier: withStops(() => send(() => nudge(-1))),
  later: withStops(() => send(() => nudge(1))),
  reload: withStops(([{ id, truck }]) => truck && send({ do: "reload", truck, before: id })),
  lock: (element) => (element.closest("[data-truck]") && !element.closest("[data-visit]") ? lockRoute : lockStops)(element),
  lock_route: lockRoute,
  reverse: withTruck(({ name }) => send({ do: "reverse", truck: name })),
  out: withTruck(({ name, is_out: isOut }) => send({ do: isOut ? "put_back" : "take_out", truck: name })),
  place_all: () => send({ do: "place", stops: toPlace() }),
  undo: () => send(() => state.view.undo !== null && { do: "undo" }),
  redo: () => send(() => state.view.redo !== null && { do: "redo" }),
  revert: () => send({ do: "revert" }),
  plan: () => startRun("plan"),
  improve: () => startRun("draft/improve", () => ({ version: state.view.version })),
  afresh: () => startRun("draft/improve", () => ({ version: state.view.version, afresh: true })),
  publish: () => state.view.status === "unpublished" && askToPublish(),
  add: askForOrder,
  help: () => byId("help").showModal(),
  find: () => byId("find").select(),
  lasso: () => armLasso(),
  in_view: () => map && choose(visitsWhere((point) => L.bounds([0, 0], map.getSize()).contains(point))),
  all(element) {
    const name = element.closest("#waiting") ? null : element.closest("[data-truck]")?.dataset.truck;
    choose(state.visits.filter(({ truck }) => truck === name));
  },
  clear() {
    armLasso(false);
    byId("more").open = false;
    choose([]);
  },
  show_all() {
    opened.clear();
    announce("opened");
    showAll();
  },
  reveal({ dataset: { of, stop } }) {
    const visit = state.visits.find(({ id, truck }) => id === stop && (!of || truck === of));
    if (visit && !isChosen(keyOf(visit))) choose([visit]);
    reveal(visit ?? { truck: of });
  },
};
