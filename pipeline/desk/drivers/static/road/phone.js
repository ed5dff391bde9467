"use strict";
// The driver's sheet on a phone: its buttons, and what it says of the signal.

const IDLE_MS = 30000;
const RETRY_MS = 5000;

const byId = (id) => document.getElementById(id);
const first = JSON.parse(byId("progress").text);
const outbox = new Outbox(location.pathname, first);
const tasks = [...document.querySelectorAll(".task[data-stop]")];
let [trouble, timer, isSending] = ["", null, false];

function made(tag, className, text, onclick = null) {
  return Object.assign(document.createElement(tag), { className, textContent: text, onclick });
}

function mark(stop, state, reason) {
  outbox.add(stop, state, reason);
  draw();
  exchange();
}

function askWhy(task) {
  const dialog = byId("why");
  const form = dialog.querySelector("form");
  const fail = (reason) => (dialog.close(), mark(task.dataset.stop, "failed", reason));
  byId("why-stop").textContent = task.closest("li").querySelector(".name").textContent;
  for (const choice of form.querySelectorAll(".reason")) choice.onclick = () => fail(choice.textContent);
  form.onsubmit = () => fail(form.elements.reason.value);
  form.reset();
  dialog.showModal();
}

function controls(task, known) {
  const { stop } = task.dataset;
  if (!known || known.state === "open") {
    return [made("button", "done", tr("Done"), () => mark(stop, "done")), made("button", "failed", tr("Failed"), () => askWhy(task))];
  }
  const said = known.state === "done" ? "✓ " + tr("Done") : "✕ " + (known.reason || tr("Failed"));
  const badge = made("span", `badge ${known.state === "done" ? "good" : "alarm"}`, said);
  if (known.isUnsent) badge.append(made("small", "", tr("not sent yet")));
  return [badge, made("button", "undo", tr("Undo"), () => mark(stop, "open"))];
}

// Only rows that changed are drawn again, so that no tap is lost.
function draw() {
  const { marks, waiting } = outbox;
  const isMarked = (task) => (marks.get(task.dataset.stop)?.state ?? "open") !== "open";
  for (const task of tasks) {
    const known = marks.get(task.dataset.stop);
    const shown = JSON.stringify(isMarked(task) && [known.state, known.reason, known.isUnsent]);
    if (shown !== task.shown) task.marking.replaceChildren(...controls(task, known));
    task.shown = shown;
  }
  const count = tasks.filter(isMarked).length;
  byId("tally").textContent = tasks.length ? tr("{count} of {all} marked", { count, all: tasks.length }) : "";
  const unsent = trn("{count} mark is waiting to be sent.", "{count} marks are waiting to be sent.", waiting.length);
  byId("signal").textContent = [trouble, waiting.length ? unsent : ""].join(" ").trim() || tr("Up to date");
  byId("status").classList.toggle("behind", Boolean(trouble));
}

async function exchange() {
  if (isSending) return;
  clearTimeout(timer);
  isSending = true;
  const answer = await outbox.exchange();
  isSending = false;
  trouble = answer.status === 200 ? "" : (answer.problems?.[0] ?? tr("No signal."));
  if (answer.refused?.length) tell(tr("A mark was for a stop that is no longer yours. Tell the dispatcher."));
  draw();
  if (answer.route && answer.route !== first.route) return showNewRoute(answer.route);
  timer = setTimeout(exchange, trouble ? RETRY_MS : outbox.waiting.length ? 0 : IDLE_MS);
}

// If only the old copy of the page comes, this is tried again a little later.
function showNewRoute(route) {
  const isRetry = sessionStorage.getItem("route") === route;
  sessionStorage.setItem("route", route);
  if (isRetry) tell(tr("The dispatcher has changed your route. It will show once the signal allows."));
  timer = setTimeout(() => (byId("why").open ? exchange() : location.reload()), isRetry ? IDLE_MS : 0);
}

function tell(text) {
  Object.assign(byId("changed"), { hidden: false, textContent: text });
}

async function keepForLater() {
  const files = [...document.querySelectorAll("link[rel=stylesheet], script[src]")].map((file) => file.href || file.src);
  await navigator.serviceWorker.register("/d/worker.js");
  (await navigator.serviceWorker.ready).active.postMessage([location.href, ...files]);
}

for (const task of tasks) task.after((task.marking = made("p", "marking on-screen", "")));
byId("why-cancel").onclick = () => byId("why").close();
byId("changed").onclick = ({ target }) => (target.hidden = true);
if (sessionStorage.getItem("route") === first.route) {
  sessionStorage.removeItem("route");
  tell(tr("The dispatcher has changed your route. Check the stops that are left."));
}
addEventListener("online", exchange);
document.addEventListener("visibilitychange", () => document.hidden || exchange());
keepForLater().catch(() => {}); // without TLS, a browser has no service workers
draw();
if (outbox.marks.size && !scrollY) document.querySelector(".marking .done")?.scrollIntoView({ block: "center" });
exchange();
