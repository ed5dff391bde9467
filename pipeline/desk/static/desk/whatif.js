// The what-if form. The study opens once it is made.

import { DAY, Refusal, amountIn, api, byId, onSubmit } from "./common.js";
import { follow } from "./day.js";

const form = byId("whatif");

onSubmit(form, async (controls) => {
  const closed = [...form.querySelectorAll(":checked[data-one]")].map(({ dataset }) => [dataset.one, dataset.other]);
  const another = [controls.one?.value, controls.other?.value].filter(Boolean);
  if (another.length === 1) throw new Refusal(422, [tr("Choose both sides of the border.")]);
  const counts = [...controls].filter(({ name }) => name.startsWith("trucks:"));
  const asked = {
    closed: another.length ? [...closed, another] : closed,
    audit_minutes: controls.audit_minutes ? amountIn(controls.audit_minutes) : null,
    trucks: Object.fromEntries(counts.map((each) => [each.name.replace("trucks:", ""), amountIn(each)])),
  };
  const run = await follow(await api("POST", `${DAY}/whatif`, asked));
  if (run.state === "done") location.assign(run.result.page);
});
