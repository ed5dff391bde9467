// What each of a day's pages does: going to another date, and showing the day's runs.

import { DAY, api, button, byId, complain, h, put, toast } from "./common.js";

const BUSY_MS = 400;
const IDLE_MS = 3000;
const TYPING_MS = 700;
const TITLES = { plan: tr("Planning"), improve: tr("Improving"), publish: tr("Publishing"), study: tr("Studying") };

const bar = byId("run");
const [title, doing, clock, progress] = [h("strong"), h("span"), h("span.quiet"), h("progress", { "aria-label": tr("Progress") })];
const stop = button(tr("Stop and keep the best"), () => api("POST", `${DAY}/run/stop`).then(show, complain), ".small");
const waiting = new Map();
let [followed, timer] = [null, null];

const hasEnded = (run) => run.state === "done" || run.state === "failed";

// Shows a run that this page has started, and resolves with it once it has ended.
export function follow(run) {
  return new Promise((resolve) => {
    waiting.set(run.id, resolve);
    show(run);
    look();
  });
}

function show(run) {
  if (!run || hasEnded(run)) return;
  if (followed !== run.id) put(bar, title, doing, progress, clock, stop);
  followed = run.id;
  [bar.hidden, bar.className, document.body.dataset.running] = [false, "run", run.kind];
  title.textContent = TITLES[run.kind] ?? "";
  doing.textContent = run.is_stopping ? tr("Finishing with the best so far") : (run.doing ?? tr("Starting"));
  clock.textContent = `${number(run.seconds)} s`;
  if (run.share === null) progress.removeAttribute("value");
  else progress.value = run.share;
  [stop.hidden, stop.disabled] = [!["plan", "improve"].includes(run.kind), run.is_stopping];
}

function end(run) {
  followed = null;
  delete document.body.dataset.running;
  bar.hidden = run.state === "done";
  if (run.state === "failed") {
    bar.className = "run failed";
    const problems = h("ul", { role: "alert" }, run.problems.slice(0, 8).map((problem) => h("li", {}, problem)));
    put(bar, h("strong", {}, tr("That could not be done.")), problems, button(tr("Close"), () => (bar.hidden = true), ".small"));
  }
  waiting.get(run.id)?.(run);
  waiting.delete(run.id);
  document.dispatchEvent(new CustomEvent("run-ended", { detail: run }));
}

async function look() {
  clearTimeout(timer);
  const id = followed ?? waiting.keys().next().value;
  const run = await api("GET", `${DAY}/run${id ? `?id=${id}` : ""}`).catch(() => undefined);
  const isStill = id && (id === followed || waiting.has(id));
  if (isStill && run === null) end({ id, state: "failed", problems: [tr("The desk was restarted meanwhile. Try again.")] });
  else if (isStill && run && hasEnded(run)) end(run);
  else if (isStill || !id) show(run);
  clearTimeout(timer);
  timer = setTimeout(look, followed || waiting.size ? BUSY_MS : IDLE_MS);
}

// A date that is being typed passes through others, so it is given a moment.
byId("date").addEventListener("change", ({ target }) => {
  clearTimeout(target.timer);
  if (!target.value || !target.checkValidity()) return;
  target.timer = setTimeout(() => location.assign(location.pathname.replace(/\d{4}-\d\d-\d\d/, target.value)), TYPING_MS);
});
document.addEventListener("click", ({ target }) => target.closest("[data-close]")?.closest("dialog").close());
if (sessionStorage.getItem("toast")) toast(sessionStorage.getItem("toast"));
sessionStorage.removeItem("toast");
look();
