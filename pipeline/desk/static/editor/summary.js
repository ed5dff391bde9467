// All that is said of the day as a whole: its figures, its broken rules, its notices and its tools.

import { DATE, button, byId, h, put } from "../desk/common.js";
import { isOfAStop, nameOf, send, sentence, setHeld, state, truckNamed } from "./draft.js";
import { chosen } from "./selection.js";

const STATUS = {
  unplanned: [tr("Not planned yet"), ""],
  published: [tr("Published"), "good"],
  unpublished: [tr("Not published yet"), "caution"],
};

export const tool = (name) => document.querySelector(`[data-do="${name}"]`);

export function drawSummary() {
  const { status, said, figures, change, violations, undo, redo } = state.view;
  [byId("status").textContent, byId("status").className] = [STATUS[status][0], `badge ${STATUS[status][1]}`];
  byId("said").textContent = said;
  const isUnplanned = status === "unplanned";
  put(byId("figures"), !isUnplanned && figures.map(({ name, value }) => h("div", {}, h("dt", {}, name), h("dd", {}, value))));
  byId("change").textContent = change ?? "";
  const rules = violations.map((fault) =>
    h("li", {}, h("button", { "data-do": "reveal", "data-of": fault.vehicle, "data-stop": isOfAStop(fault) ? fault.stop : null }, sentence(fault.message))),
  );
  put(byId("broken"), rules.length && h("div.callout.alarm", {}, h("strong", {}, trn("{count} broken rule", "{count} broken rules", rules.length)), h("ul", {}, rules)));
  Object.assign(tool("undo"), { disabled: undo === null, title: undo ? tr("Undo: {what}", { what: undo }) : "" });
  Object.assign(tool("redo"), { disabled: redo === null, title: redo ? tr("Redo: {what}", { what: redo }) : "" });
  Object.assign(tool("improve"), { disabled: false, hidden: isUnplanned });
  Object.assign(tool("publish"), { disabled: false, hidden: status !== "unpublished" });
  tool("plan").hidden = !isUnplanned;
  tool("revert").disabled = !state.view.is_edited;
  [byId("published").hidden, byId("sheets").hidden] = [!state.view.has_plan, status !== "published"];
  drawNotices();
}

export function drawNotices() {
  const { problems, held, view } = state;
  const orders = h("a", { href: `/days/${DATE}/orders` }, tr("See the orders"));
  const notices = [
    problems.length && h("p.callout.alarm", {}, h("span", {}, problems.slice(0, 3).join(" ")), orders),
    held.length && heldNotice(held),
    view?.newer_plan && h("p.callout.caution", {}, h("span", {}, view.newer_plan), button(tr("Open it in place of these"), () => send({ do: "revert" }), ".small")),
    view?.bad_rows && h("p.callout.caution", {}, h("span", {}, trn("{count} bad row is not planned.", "{count} bad rows are not planned.", view.bad_rows)), orders.cloneNode(true)),
  ].filter(Boolean);
  if (notices.map((each) => each.textContent).join("") !== byId("notices").textContent) put(byId("notices"), notices);
}

function heldNotice(held) {
  function again() {
    setHeld([]);
    held.forEach(({ edit }) => send(edit));
  }
  const text = [held.at(-1).why, trn("{count} change of yours is kept, but not made yet.", "{count} changes of yours are kept, but not made yet.", held.length)].join(" ");
  return h("p.callout.alarm", { id: "held" }, h("span", {}, text), button(tr("Make it now"), again, ".small.primary"), button(tr("Drop it"), () => setHeld([]), ".small"));
}

export const areLocked = (visits) => visits.every(({ id }) => state.view.locked_stops.includes(id));
export const titleOf = (visits) => (visits.length === 1 ? nameOf(visits[0].id) : trn("{count:,} stop", "{count:,} stops", visits.length));

export function drawSelection() {
  const visits = chosen();
  byId("selection").hidden = !visits.length;
  if (!visits.length) return;
  const trucks = new Set(visits.map(({ truck }) => truck));
  const truck = trucks.size === 1 && visits[0].truck && truckNamed(visits[0].truck);
  byId("chosen").textContent = titleOf(visits);
  tool("earlier").hidden = tool("later").hidden = !truck;
  const locking = trucks.has(null) ? tr("Keep it out") : tr("Lock to its truck");
  Object.assign(tool("lock"), { hidden: trucks.has(null) && trucks.size > 1, textContent: areLocked(visits) ? tr("Unlock") : locking });
  tool("leave_out").hidden = trucks.size === 1 && trucks.has(null);
  const calls = truck ? truck.rows.filter(({ kind }) => kind === "stop" || kind === "reload") : [];
  const before = calls[calls.findIndex(({ id }) => id === visits[0].id) - 1];
  const reloads = before?.kind === "reload";
  Object.assign(tool("reload"), { hidden: visits.length > 1 || !before || !(reloads || truck.may_reload), textContent: reloads ? tr("Do not reload") : tr("Reload before it") });
}
