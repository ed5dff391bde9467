// The page of a day's orders: what was read, what is wrong, and the way on to a plan.

import { DATE, DAY, api, byId, complain, h, put, toastNext } from "../desk/common.js";
import { follow } from "../desk/day.js";
import { showColumns } from "./columns.js";
import { showPlaces } from "./places.js";
import { offerUpload } from "./upload.js";

const MOST_SHOWN = 100;

// Takes the request that gives a survey, and shows that.
async function update(request) {
  byId("state").ariaBusy = true;
  const survey = await request.catch(complain);
  byId("state").ariaBusy = null;
  if (survey) show(survey);
  return Boolean(survey);
}

function show(survey) {
  if (!survey.file) return;
  byId("state").hidden = false;
  byId("drop").classList.add("slim");
  byId("invitation").textContent = tr("To replace the file, drop another here. The old one is kept.");
  byId("count").textContent = survey.summary ? trn("{count} order", "{count} orders", survey.orders) : tr("The file cannot be planned yet");
  byId("summary").textContent = [survey.summary, tr("From {file}.", { file: survey.file })].join(" ");
  if (byId("plan")) byId("plan").disabled = !survey.can_plan;
  put(byId("faults"), listOf(survey.problems, ".alarm"), badRows(survey), listOf(survey.warnings, ".caution"));
  byId("remarks").hidden = !survey.notes.length;
  put(byId("remarks").lastElementChild, survey.notes.map((note) => h("li", {}, note)));
  showColumns(survey, update);
  showPlaces(survey, update);
}

function listOf(lines, kind) {
  const more = lines.length - MOST_SHOWN;
  const shown = [...lines.slice(0, MOST_SHOWN), more > 0 && trn("There is {count:,} more like that.", "There are {count:,} more like that.", more)];
  return lines.length && h(`ul.callout.lines${kind}`, { tabIndex: lines.length > 5 ? 0 : null }, shown.filter(Boolean).map((line) => h("li", {}, line)));
}

function badRows({ bad_rows: rows, leaves_out_bad_rows: checked }) {
  const choose = ({ target }) => api("PATCH", "/api/settings", { bad_rows: target.checked ? "leave_out" : "stop" }).then(() => api("GET", `${DAY}/orders`));
  const onchange = (event) => update(choose(event)).then(() => byId("lenient")?.focus());
  const tick = h("label.tick", {}, h("input", { id: "lenient", type: "checkbox", checked, onchange }), tr("Plan without bad rows, on this day and the others"));
  const heading = h("h3", {}, trn("{count} bad row", "{count} bad rows", rows.length));
  const advice = h("p.quiet", {}, tr("Correct the file and drop it in again. A client who was not found can be put on the map below."));
  return rows.length && h("div", { id: "bad-rows" }, heading, advice, listOf(rows, checked ? ".caution" : ".alarm"), tick);
}

byId("plan")?.addEventListener("click", () => api("POST", `${DAY}/plan`).then(follow, complain));
document.addEventListener("run-ended", ({ detail: run }) => {
  if (run.kind !== "plan" || run.state !== "done" || !byId("plan")) return;
  toastNext(tr("The day is planned and published. Correct what you like, and publish it again."));
  location.assign(`/days/${DATE}/routes`);
});
byId("by-day")?.addEventListener("click", () => api("POST", `${DAY}/orders/by-day`).then(() => location.reload(), complain));
offerUpload();
update(api("GET", `${DAY}/orders`));
