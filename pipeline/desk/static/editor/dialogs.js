// The editor's dialogs: moving stops, adding an order, and the look before publishing.

import { DAY, amountIn, api, byId, complain, h, onSubmit, put, showProblems, toast } from "../desk/common.js";
import { follow } from "../desk/day.js";
import { inTurn, load, nameOf, send, sentence, state, stopsOf, truckNamed } from "./draft.js";
import { choose } from "./selection.js";
import { titleOf } from "./summary.js";

const MOST_NAMED = 12;

const [moving, adding, publishing] = ["moving", "adding", "publishing"].map((id) => byId(id).querySelector("form"));
let [moved, reviewed] = [[], null];

function show(form) {
  showProblems(form.querySelector(".problems"));
  form.parentElement.showModal();
}

export function askWhere(stops) {
  moved = stops;
  byId("moving-title").textContent = tr("Move {stops}", { stops: titleOf(stops) });
  const trucks = state.view.trucks.filter((truck) => !truck.is_out && !truck.is_locked);
  const option = ({ name, load }) => h("option", { value: name, selected: name === stops[0].truck }, `${name} · ${load}`);
  put(moving.elements.truck, trucks.map(option));
  listSpots();
  show(moving);
}

function listSpots() {
  const truck = truckNamed(moving.elements.truck.value);
  const others = truck ? stopsOf(truck).filter(({ id }) => !moved.some((stop) => stop.id === id)) : [];
  const option = (id, side, text) => h("option", { value: JSON.stringify({ id, side }) }, text);
  const after = others.map(({ id, time }) => option(id, "after", [tr("After {stop}", { stop: nameOf(id) }), time].join(" · ")));
  put(moving.elements.spot, h("option", { value: "null" }, tr("Best place")), others.length && option(others[0].id, "before", tr("First")), after);
}

moving.elements.truck.addEventListener("change", listSpots);
onSubmit(moving, ({ truck, spot }) => {
  moving.parentElement.close();
  send({ do: "move", stops: moved, truck: truck.value, spot: JSON.parse(spot.value) });
});

export const askForOrder = () => show(adding);

onSubmit(adding, async (controls) => {
  const { client, address, hours, number, note } = controls;
  const amounts = [...controls].filter(({ name }) => name.startsWith("amount:")).map((each) => [each.name.replace("amount:", ""), amountIn(each)]);
  const order = { id: number.value, name: client.value, address: address.value, window: hours.value, note: note.value, amounts: Object.fromEntries(amounts) };
  const { id } = await inTurn(async () => {
    const added = await api("POST", `${DAY}/orders/new`, order);
    await load();
    return added;
  });
  adding.parentElement.close();
  adding.reset();
  choose([{ id, truck: null }]);
  if (state.view.status !== "unplanned") send({ do: "place", stops: [{ id }] });
});

// What is reviewed is what is on the screen: if a colleague got in between, the screen follows first.
export function askToPublish() {
  return inTurn(async () => {
    reviewed = await api("GET", `${DAY}/draft/review`);
    if (reviewed.version !== state.view.version) {
      await load();
      return toast(tr("The day was changed meanwhile. Look at it, and then publish."), true);
    }
    put(byId("review"), partsOf(reviewed));
    const mustConfirm = reviewed.violations.length > 0 && !reviewed.undrivable;
    Object.assign(publishing.elements.confirmed, { checked: false, required: mustConfirm });
    [byId("confirming").hidden, publishing.elements.go.disabled] = [!mustConfirm, reviewed.undrivable];
    show(publishing);
  }).catch(complain);
}

function partsOf({ drivers, unchanged, left_out: leftOut, violations, undrivable, newer_plan: newer }) {
  const some = (names) => (names.length > MOST_NAMED ? tr("{names} and {count} more", { names: names.slice(0, MOST_NAMED).join(", "), count: names.length - MOST_NAMED }) : names.join(", "));
  const list = (lines) => h("ul", {}, lines.map((line) => h("li", {}, line)));
  const driver = ({ truck, changes }) => h("section.driver", { style: `--route: ${truckNamed(truck)?.style.colour ?? "var(--edge)"}` }, h("h3", {}, truck), list(changes));
  const broken = h("strong", {}, trn("{count} broken rule", "{count} broken rules", violations.length));
  return [
    newer && h("p.callout.caution", {}, newer, " ", tr("These routes will replace it.")),
    ...drivers.map(driver),
    unchanged.length && h("p.quiet.footnote", {}, tr("Nothing changes for {trucks}.", { trucks: some(unchanged) })),
    leftOut.length && h("p.callout.caution", {}, tr("Left out: {reason}", { reason: some(leftOut) })),
    violations.length && h("div.callout.alarm", {}, broken, list(violations.map(({ message }) => sentence(message)))),
    undrivable && h("p.footnote", {}, tr("No truck could drive these routes, so they cannot be published.")),
  ];
}

// Edits wait their turn until the plan is out, so that none can come between.
onSubmit(publishing, async ({ confirmed }) => {
  const run = await api("POST", `${DAY}/draft/publish`, { version: reviewed.version, confirmed: confirmed.checked });
  publishing.parentElement.close();
  inTurn(() => follow(run).then(load));
});
