"use strict";
// Messages and numbers in the page's language. MESSAGES holds the translations, if any.

function number(value, digits = 0) {
  const style = { maximumFractionDigits: digits, useGrouping: "always" };
  return value.toLocaleString(document.documentElement.lang, style);
}

function fill(text, fields) {
  const shown = (value) => (typeof value === "number" ? number(value, 1) : value);
  return text.replace(/\{(\w+)[^}]*\}/g, (_, name) => shown(fields[name]));
}

const tr = (message, fields = {}) => fill(MESSAGES[message]?.[0] ?? message, fields);

const trn = (singular, plural, count, fields = {}) =>
  fill((MESSAGES[singular] ?? [singular, plural])[count === 1 ? 0 : 1], { count, ...fields });
