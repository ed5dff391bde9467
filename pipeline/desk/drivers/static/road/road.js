// The dispatcher's page "On the road".

import { DATE, DAY, api, button, byId, complain, h, onSubmit, put, showProblems, toast, toastNext } from "../desk/common.js";
import { follow } from "../desk/day.js";

const EVERY_MS = 5000;
const [DEPOT, ELSEWHERE, BY_STOP] = ["depot", "elsewhere", "stop "];

const road = byId("road");
const form = byId("breakdown").querySelector("form");
const truckOf = (element) => element.closest("[data-truck]")?.dataset.truck;

// The desk draws the board, with all text escaped. What is open or has the focus stays so.
async function refresh() {
  const response = await fetch(`/days/${DATE}/road/board?known=${byId("board").dataset.key}`).catch(() => null);
  const isCut = !response?.ok;
  road.classList.toggle("stale", isCut);
  if (isCut) return toast(response?.status === 401 ? tr("You are no longer signed in. Load the page again.") : tr("The desk does not answer, so this page may be out of date."), true);
  if (response.status === 204) return;
  const html = await response.text();
  const [open, focused] = [[...road.querySelectorAll("details[open]")].map(truckOf), document.activeElement.id];
  road.innerHTML = html;
  for (const truck of road.querySelectorAll("details")) truck.open = open.includes(truckOf(truck));
  byId(focused)?.focus({ preventScroll: true });
}

async function keepUp() {
  const isChoosing = CSS.supports("selector(:open)") && road.querySelector("select:open");
  if (!document.hidden && !isChoosing) await refresh();
  setTimeout(keepUp, EVERY_MS);
}

async function showLinks(only, renew = []) {
  const links = (await api("POST", `${DAY}/links`, { renew })).filter((link) => !only || link.vehicle === only);
  byId("local").hidden = !links[0]?.is_local;
  put(byId("link-cards"), links.map((link) => linkCard(link, only)));
  if (!byId("links").open) byId("links").showModal();
}

function linkCard({ vehicle, url, qr, expires_at }, only) {
  const address = h("input", { value: url, readOnly: true, "aria-label": vehicle, onfocus: () => address.select() });
  const until = new Date(expires_at).toLocaleString(document.documentElement.lang, { dateStyle: "medium", timeStyle: "short" });
  const copy = button(tr("Copy"), () => (address.select(), document.execCommand("copy"), (copy.textContent = tr("Copied"))), ".small");
  const renew = () => confirm(tr("The link that {truck} has now will stop working.", { truck: vehicle })) && showLinks(only, [vehicle]).catch(complain);
  return h("li", {},
    h("img", { src: qr, alt: tr("QR code for {truck}", { truck: vehicle }) }),
    h("div", {},
      h("strong.name", {}, vehicle),
      h("p.quiet", {}, tr("Works until {moment}.", { moment: until })),
      address,
      h("p.actions", {}, copy, h("a.button.small", { href: url, target: "_blank" }, tr("Open")), button(tr("Replace the link"), renew, ".small")),
    ),
  );
}

// It is most likely by the last stop that it has marked.
function askAboutBreakdown(target) {
  const stops = [...target.closest("[data-truck]").querySelectorAll("[data-stop]")];
  const option = (value, text) => h("option", { value }, text);
  const near = (stop) => option(BY_STOP + stop.dataset.stop, tr("By {stop}", { stop: stop.querySelector(".name").textContent }));
  const last = stops.findLast((stop) => stop.className !== "open");
  form.reset();
  form.dataset.vehicle = truckOf(target);
  byId("breakdown-title").textContent = tr("{truck} has broken down", { truck: truckOf(target) });
  put(form.elements.where, option(DEPOT, tr("At the depot")), option(ELSEWHERE, tr("Somewhere else")), stops.map(near));
  form.elements.where.value = last ? BY_STOP + last.dataset.stop : DEPOT;
  byId("elsewhere").hidden = true;
  showProblems(form.querySelector(".problems"));
  byId("breakdown").showModal();
}

async function planTheRest({ where, address, time }) {
  const told = { vehicle: form.dataset.vehicle, time: time.value.trim() || null };
  if (where.value === ELSEWHERE) told.address = address.value;
  if (where.value.startsWith(BY_STOP)) told.stop = where.value.slice(BY_STOP.length);
  const run = await api("POST", `${DAY}/breakdown`, told);
  byId("breakdown").close();
  if ((await follow(run)).state !== "done") return refresh();
  toastNext(tr("This is the rest of the day. Publish it to send it to the drivers."));
  location.assign(`/days/${DATE}/routes`);
}

async function answer(target) {
  const rows = target.closest("[data-order]") ? [target.closest("[data-order]")] : [...road.querySelectorAll("[data-order]")];
  const { added } = await api("POST", `${DAY}/undelivered`, { do: target.dataset.do, orders: rows.map((row) => JSON.parse(row.dataset.order)) });
  if (added.length) toast(trn("{count} order was added to this day. Place it under Routes, or plan the day.", "{count} orders were added to this day. Place them under Routes, or plan the day.", added.length));
}

const ACTIONS = {
  links: (target) => showLinks(truckOf(target)),
  breakdown: askAboutBreakdown,
  takeBack: () => api("DELETE", `${DAY}/breakdown`),
  add: answer,
  decline: answer,
};

road.addEventListener("click", async ({ target }) => {
  if (!target.dataset.do) return;
  await Promise.resolve(ACTIONS[target.dataset.do](target)).catch(complain);
  refresh();
});
road.addEventListener("change", async ({ target }) => {
  await api("POST", `${DAY}/marks`, { stop: target.closest("[data-stop]").dataset.stop, state: target.value }).catch(complain);
  byId("board").dataset.key = "";
  refresh();
});
form.elements.where.addEventListener("change", ({ target }) => (byId("elsewhere").hidden = target.value !== ELSEWHERE));
onSubmit(form, planTheRest);
byId("print-links").addEventListener("click", () => print());
setTimeout(keepUp, EVERY_MS);
