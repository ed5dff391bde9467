// Which column was taken for what, and changing that.

import { DAY, api, byId, h, put } from "../desk/common.js";

const card = byId("columns");

export function showColumns(survey, update) {
  const { columns, sheets } = survey;
  if (card.hidden) card.open = !survey.summary || survey.bad_rows.length > survey.orders || columns.length <= 12;
  card.hidden = !columns.length && !sheets.length && !survey.has_choices;
  const used = columns.filter(({ fields, serves }) => fields.length || serves).length;
  byId("taken").textContent = columns.length ? tr("{used} of {all} are used", { used, all: columns.length }) : "";
  const focused = card.contains(document.activeElement) && document.activeElement.ariaLabel;
  put(card.querySelector("tbody"), columns.map((column) => rowOf(column, survey.fields, update)));
  card.querySelector("table").hidden = !columns.length;
  [...card.querySelectorAll("select")].find((each) => each.ariaLabel === focused)?.focus();
  put(byId("sheets"), sheets.length && sheetChoice(survey, update));
  byId("forget").hidden = !survey.has_choices;
  byId("forget").onclick = () => update(api("DELETE", `${DAY}/orders/columns`));
}

function rowOf({ heading, samples, fields, serves }, groups, update) {
  const options = Object.entries(groups).map(([label, names]) =>
    h("optgroup", { label }, Object.entries(names).map(([value, name]) => h("option", { value }, name))),
  );
  const onchange = ({ target }) => update(api("POST", `${DAY}/orders/columns`, { heading, field: target.value || null }));
  const unused = h("option", { value: "" }, serves ? tr("Used by the settings") : tr("Not used"));
  const choice = h("select", { onchange, "aria-label": tr("What {heading} is taken for", { heading }) }, unused, options);
  choice.value = fields[0] ?? "";
  const cells = [h("th", { scope: "row" }, heading), h("td.words.quiet", {}, samples.join(" · ")), h("td.words", {}, choice)];
  return h(fields.length || serves ? "tr" : "tr.unused", {}, cells);
}

function sheetChoice({ sheets, sheet }, update) {
  const onchange = ({ target }) => update(api("POST", `${DAY}/orders/sheet`, { sheet: target.value }));
  const automatic = !sheet && h("option", { value: "" }, tr("Whichever fits"));
  const options = sheets.map((value) => h("option", { value, selected: value === sheet }, value));
  return h("label.tick", {}, tr("Sheet"), h("select", { onchange }, automatic, options));
}
