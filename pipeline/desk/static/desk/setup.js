// The form that makes a workspace of an empty folder.

import { amountIn, api, byId, onSubmit } from "./common.js";

const form = byId("setup");

form.elements.language.addEventListener("change", ({ target }) => {
  sessionStorage.setItem("setup", JSON.stringify(Object.fromEntries(new FormData(form))));
  location.search = `lang=${target.value}`;
});
for (const [name, value] of Object.entries(JSON.parse(sessionStorage.getItem("setup") ?? "{}"))) form.elements[name].value ||= value;
sessionStorage.removeItem("setup");

onSubmit(form, async ({ depot, trucks, capacity, language }) => {
  await api("POST", "/api/settings", { depot: depot.value, trucks: amountIn(trucks, ".,"), capacity: amountIn(capacity, ".,"), language: language.value });
  location.assign("/");
});
