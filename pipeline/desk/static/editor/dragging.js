// Dragging stops between the list and the map, and the lasso. A finger drags by a stop's pin.

import { byId, h } from "../desk/common.js";
import { keyAt, lineAt, map, styleLines, visitsWhere } from "./chart.js";
import { nameOf, send, state } from "./draft.js";
import { choose, chosen, isChosen, visitOf } from "./selection.js";
import { titleOf, tool } from "./summary.js";

const SLACK_PX = 5;
const EDGE_PX = 44;
const SCROLL_PX = 14;

export function offerDragging() {
  document.addEventListener("pointerdown", press, true);
  // Leaflet would take these for the start of panning.
  for (const kind of ["mousedown", "touchstart"]) {
    byId("map").addEventListener(kind, (event) => (keyAt(event) || isLasso(event)) && event.stopPropagation(), true);
  }
}

export function armLasso(isOn = tool("lasso").ariaPressed !== "true") {
  tool("lasso").ariaPressed = byId("map").classList.toggle("lassoing", isOn);
}

const isLasso = (event) => byId("map").contains(event.target) && !event.target.closest(".leaflet-control") && (event.shiftKey || tool("lasso").ariaPressed === "true");

function press(event) {
  const key = keyAt(event);
  const isScrolling = event.pointerType !== "mouse" && !event.target.closest(".grip, .map");
  if (event.button || !event.isPrimary) return;
  if (map && isLasso(event)) track(event, lasso);
  else if (key && !isScrolling) track(event, () => carry(key));
  else return;
  if (byId("map").contains(event.target)) event.stopPropagation();
}

// `begin` is called once the pointer has really moved, and gives what to do from there on.
function track(first, begin) {
  const listening = new AbortController();
  const on = (kind, listener) => addEventListener(kind, listener, { signal: listening.signal, capture: true });
  let gesture = null;
  function finish(event) {
    listening.abort();
    state.isDragging = false;
    document.body.classList.remove("dragging");
    gesture?.end(event);
    if (gesture) swallowClick();
  }
  on("pointermove", (event) => {
    if (!gesture && Math.hypot(event.x - first.x, event.y - first.y) < SLACK_PX) return;
    state.isDragging = true;
    document.body.classList.add("dragging");
    (gesture ??= begin(first)).move(event);
  });
  on("pointerup", finish);
  on("pointercancel", () => finish(null));
  on("keydown", (event) => event.key === "Escape" && finish(null));
}

function swallowClick() {
  const swallow = (event) => event.stopPropagation();
  addEventListener("click", swallow, true);
  setTimeout(() => removeEventListener("click", swallow, true));
}

function carry(key) {
  const stops = isChosen(key) ? chosen() : [visitOf(key)];
  const [hint, ghost] = [h("span"), h("div.ghost", {}, h("strong", {}, titleOf(stops)))];
  document.body.append(ghost);
  ghost.append(hint);
  let [last, marked] = [null, null];
  function aim(target) {
    marked?.removeAttribute("data-drop");
    marked = target?.element;
    marked?.setAttribute("data-drop", target.edit.spot?.side ?? "on");
    hint.textContent = target?.hint ?? "";
    if (map) styleLines(target?.edit.truck);
  }
  const scrolling = setInterval(() => scrollNear(last) && aim(targetAt(last, stops)), 30);
  return {
    move(event) {
      last = event;
      ghost.style.translate = `${Math.min(event.x + 14, innerWidth - ghost.offsetWidth)}px ${event.y + 12}px`;
      aim(targetAt(event, stops));
    },
    end(event) {
      const target = event && targetAt(event, stops);
      clearInterval(scrolling);
      ghost.remove();
      aim(null);
      if (!target) return;
      choose(stops);
      send({ ...target.edit, stops });
    },
  };
}

// On a phone the whole page scrolls, under the map.
function scrollNear({ x, y }) {
  const scrollsItself = getComputedStyle(byId("side")).overflowY === "auto";
  const under = { left: 0, right: innerWidth, top: byId("map").parentElement.getBoundingClientRect().bottom, bottom: innerHeight };
  const { left, right, top, bottom } = scrollsItself ? byId("side").getBoundingClientRect() : under;
  const way = x < left || x > right || y < top ? 0 : y < top + (scrollsItself ? 2 : 1) * EDGE_PX ? -1 : y > bottom - EDGE_PX ? 1 : 0;
  (scrollsItself ? byId("side") : document.scrollingElement).scrollTop += way * SCROLL_PX;
  return way;
}

function targetAt(event, stops) {
  const under = document.elementFromPoint(event.x, event.y);
  const [element, key] = [under?.closest("[data-visit]"), keyAt(event, under)];
  const [visit, isOnMap] = [key && visitOf(key), byId("map").contains(under)];
  if (visit?.truck) {
    if (stops.some(({ id, truck }) => id === visit.id && truck === visit.truck)) return null;
    const row = !isOnMap && element.getBoundingClientRect();
    const side = row && event.y < row.top + row.height / 2 ? "before" : "after";
    const fields = { stop: nameOf(visit.id), truck: visit.truck };
    const hint = side === "after" ? tr("After {stop}, on {truck}", fields) : tr("Before {stop}, on {truck}", fields);
    return { element, hint, edit: { do: "move", truck: visit.truck, spot: { id: visit.id, side } } };
  }
  if (under?.closest("#waiting")) return stops.some(({ truck }) => truck) && { element: byId("waiting"), hint: tr("Leave out"), edit: { do: "leave_out" } };
  const article = under?.closest("[data-truck]");
  const truck = isOnMap && map ? lineAt(event) : article?.dataset.truck;
  return truck ? { element: article, hint: tr("Its best place on {truck}", { truck }), edit: { do: "move", truck } } : null;
}

function lasso(first) {
  const corners = [map.mouseEventToContainerPoint(first)];
  const loop = L.polygon([], { className: "lasso-loop", interactive: false }).addTo(map);
  return {
    move(event) {
      corners.push(map.mouseEventToContainerPoint(event));
      loop.addLatLng(map.containerPointToLatLng(corners.at(-1)));
    },
    end(event) {
      loop.remove();
      armLasso(false);
      if (event) choose(visitsWhere((point) => isInside(point, corners)), event.ctrlKey || event.metaKey);
    },
  };
}

// A ray from a point inside a polygon crosses its outline an odd number of times.
function isInside({ x, y }, corners) {
  const crosses = (a, b) => a.y > y !== b.y > y && x < a.x + ((y - a.y) / (b.y - a.y)) * (b.x - a.x);
  return corners.filter((corner, at) => crosses(corner, corners.at(at - 1))).length % 2 === 1;
}
