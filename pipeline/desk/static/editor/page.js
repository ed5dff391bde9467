// Joins the editor's parts: what is drawn on each change, and what each click means.

import { byId, toast } from "../desk/common.js";
import { drawChart, keyAt, map, startChart } from "./chart.js";
import { COMMANDS, reveal } from "./commands.js";
import { events, hold, inTurn, keepFresh, load, state } from "./draft.js";
import { offerDragging } from "./dragging.js";
import { onKey } from "./keys.js";
import { drawList, found, markChosen, rowOf } from "./list.js";
import { choose, chosen, click, open, opened, visitOf } from "./selection.js";
import { drawNotices, drawSelection, drawSummary } from "./summary.js";

const DRAWN_ON = {
  view: [drawSummary, drawList, drawSelection, drawChart],
  opened: [drawList, drawChart],
  chosen: [markChosen, drawSelection, drawChart],
  notices: [drawNotices],
  moved: [showChosen],
};

// Not on a phone, where that would take the map's buttons and the totals out of sight.
function showChosen() {
  const [first] = chosen();
  if (first?.truck && byId("side").scrollHeight > byId("side").clientHeight) rowOf(first)?.scrollIntoView({ block: "nearest" });
}

function onClick(event) {
  const { target } = event;
  const [command, heading, stop] = [target.closest("[data-do]"), target.closest(".heading"), keyAt(event)];
  if (!target.closest("#more > summary")) byId("more").open = false;
  if (!state.view) return;
  if (command) COMMANDS[command.dataset.do](command);
  if (heading) open(heading.parentElement.dataset.truck, !opened.has(heading.parentElement.dataset.truck));
  if (!stop) return;
  const visit = visitOf(stop);
  click(visit, event);
  if (byId("map").contains(target)) reveal(visit);
  else map?.panInside(state.view.orders[visit.id].at, { padding: [70, 70], animate: false });
}

async function onRunEnded({ detail: { id, kind, state: outcome, result } }) {
  await inTurn(load);
  if (outcome !== "done") return;
  if (result?.offered) hold({ do: "take_improved", run: id }, tr("The routes were edited while they were being improved."));
  else if (kind === "improve") toast(result.changed ? tr("These are the solvers' routes. Publish them, or undo.") : tr("Nothing better was found."));
  else if (kind !== "study") toast(tr("The plan is published."));
}

for (const [name, draws] of Object.entries(DRAWN_ON)) draws.forEach((draw) => events.addEventListener(name, () => draw()));
document.addEventListener("click", onClick);
document.addEventListener("keydown", onKey);
document.addEventListener("run-ended", onRunEnded);
byId("find").addEventListener("input", () => state.view && drawList());
byId("find").addEventListener("keydown", ({ key }) => {
  const visits = key === "Enter" && state.view && found();
  if (!visits?.length) return;
  choose(visits);
  byId("find").value = "";
  drawList();
  reveal(visits[0]);
});
offerDragging();
keepFresh();
inTurn(load).then(() => startChart((truck) => (truck ? reveal({ truck }) : choose([]))));
