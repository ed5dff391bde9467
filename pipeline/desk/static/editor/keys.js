// The keyboard. Arrows go through the list, and the other keys are commands.

import { byId } from "../desk/common.js";
import { COMMANDS } from "./commands.js";
import { state } from "./draft.js";
import { headingOf } from "./list.js";
import { choose, open, visitOf } from "./selection.js";

const KEYS = {
  m: "move", b: "place", delete: "leave_out", backspace: "leave_out", l: "lock", t: "reload", r: "reverse", o: "out",
  a: "all", v: "in_view", n: "add", i: "improve", p: "publish", "/": "find", "?": "help", escape: "clear",
  "alt+arrowup": "earlier", "alt+arrowdown": "later", "ctrl+z": "undo", "ctrl+y": "redo",
};

export function onKey(event) {
  const { target, shiftKey } = event;
  if (!state.view || document.querySelector("dialog[open]")) return;
  const isAltGraph = event.getModifierState("AltGraph"); // which types / and ? on some keyboards
  const held = isAltGraph ? "" : event.ctrlKey || event.metaKey ? "ctrl+" : event.altKey ? "alt+" : "";
  const key = held + event.key.toLowerCase();
  if (target.matches("input, select") && !(target.id === "find" && key === "arrowdown")) return;
  const command = key === "ctrl+z" && shiftKey ? "redo" : KEYS[key];
  if (command) COMMANDS[command](target);
  else if (!byId("side").contains(target) || !walk(key, target, shiftKey)) return;
  event.preventDefault();
}

// Says whether the key was one of the list's.
function walk(key, from, isChoosing) {
  const truck = from.closest("[data-truck]")?.dataset.truck;
  if (truck && ["arrowleft", "arrowright"].includes(key)) {
    open(truck, key === "arrowright");
    headingOf(truck).focus();
    return true;
  }
  const items = [...byId("side").querySelectorAll(".heading, [data-visit]")];
  const at = items.indexOf(from.closest("[data-visit]") ?? headingOf(truck));
  const next = items[{ arrowdown: at + 1, arrowup: at - 1, home: 0, end: items.length - 1 }[key]];
  if (next && isChoosing) choose([from, next].filter(({ dataset }) => dataset.visit).map(({ dataset }) => visitOf(dataset.visit)), true);
  next?.focus();
  return Boolean(next);
}
