// The settings' form. Only what was changed here is sent, so a colleague's changes stay.

import { amountIn, api, byId, onSubmit, toastNext } from "./common.js";

const form = byId("settings");
const removed = [];

const isChanged = (control) => (control.options ? !control.selectedOptions[0].defaultSelected : control.value !== control.defaultValue);

function changesIn(controls, isNew = false) {
  const changes = {};
  const valueOf = (control) => (control.inputMode === "decimal" ? amountIn(control) : control.value || null);
  const isCapacity = ({ name }) => name.startsWith("capacity:");
  for (const control of controls.filter((each) => each.name && (isNew || isChanged(each)))) {
    if (!isCapacity(control)) changes[control.name] = valueOf(control);
    else changes.capacity = Object.fromEntries(controls.filter(isCapacity).map((each) => [each.name.replace("capacity:", ""), valueOf(each)]));
  }
  return changes;
}

function entries(list) {
  const all = [...form.querySelectorAll(`[data-list="${list}"]`)];
  return all.map((entry) => ({ was: entry.dataset.was ?? null, ...changesIn([...entry.elements], !entry.dataset.was) })).filter((entry) => Object.keys(entry).length > 1);
}

byId("add-type")?.addEventListener("click", () => {
  byId("vehicles").append(byId("new-type").content.cloneNode(true));
  byId("vehicles").lastElementChild.elements.name.focus();
});

form.addEventListener("click", ({ target }) => {
  const entry = target.closest("[data-remove]")?.closest(".entry");
  if (entry?.dataset.was) removed.push({ was: entry.dataset.was, remove: true });
  entry?.remove();
});

onSubmit(form, async (controls) => {
  const general = changesIn([...controls].filter((control) => !control.closest(".entry")));
  await api("PATCH", "/api/settings", { ...general, depots: entries("depots"), vehicles: [...entries("vehicles"), ...removed] });
  toastNext(tr("The settings are saved."));
  location.reload();
});
