// The routes on the map. A line is fetched after its figures, and the old one stays until then.

import { DAY, api, h, loadMap } from "../desk/common.js";
import { isOfAStop, state, stopsOf } from "./draft.js";
import { stopPin, waitingPin } from "./list.js";
import { isChosen, keyOf, opened } from "./selection.js";

const MOST_PINS = 150; // of stops in view; beyond that, only those that matter are more than dots
const NEAR_DOT_PX = 7;
const WAITING = "#c11f2c";
const MOST_ASKED = 20;
const SMALL_MAP_PX = 400;
const NEAR_LINE_PX = 12;

export let map = null;

const lines = new Map(); // by truck: { key, casing, line, colour }
let [pins, shown, dots, canvas, arrows, frame] = [[], new Map(), new Map(), null, null, null];

export async function startChart(onLine) {
  map = await loadMap("map");
  map.boxZoom.disable();
  showAll();
  arrows = L.layerGroup().addTo(map);
  map.createPane("dots").style.cssText = "z-index: 450; pointer-events: none";
  canvas = L.canvas({ pane: "dots" });
  map.on("click", ({ originalEvent: event }) => keyAt(event) || onLine(lineAt(event)));
  map.on("mousemove", ({ originalEvent: event }) => (map.getContainer().title = dots.size ? titleOf(dotAt(event)) : ""));
  Object.assign(map, { placePins, placeArrows });
  if (state.view) drawChart();
}

// After the list has been painted, so that the figures do not wait for the map.
export function drawChart() {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(() => setTimeout(() => map && redraw()));
}

// Clear of the buttons above, and of the chosen stops' bar below, which a phone has elsewhere.
export function showAll() {
  const below = map?.getSize().y > SMALL_MAP_PX ? 84 : 24;
  const stops = state.visits.map(({ id }) => state.view.orders[id].at);
  map?.fitBounds([...stops, ...DEPOTS.map(({ at }) => at)], { paddingTopLeft: [24, 52], paddingBottomRight: [24, below], maxZoom: 16, animate: false });
}

// The stop under a pointer, be it a row, a pin or a dot.
export function keyAt(event, under = event.target) {
  const isOnLand = map?.getContainer().contains(under) && !under.closest(".leaflet-control");
  return under?.closest("[data-visit]")?.dataset.visit ?? (isOnLand ? dotAt(event.touches?.[0] ?? event)?.key : undefined);
}

function dotAt(event) {
  const point = map.mouseEventToLayerPoint(event);
  const near = [...dots.values()].map((dot) => ({ ...dot.pin, away: map.latLngToLayerPoint(dot.pin.at).distanceTo(point) }));
  return near.filter(({ away }) => away <= NEAR_DOT_PX).sort((a, b) => a.away - b.away)[0];
}

const titleOf = (pin) => (pin ? (pin.text ?? [state.view.orders[pin.id]?.name, pin.truck].filter(Boolean).join(" · ")) : "");

// The truck whose line is under a pointer. An open truck's has the first claim.
export function lineAt(event) {
  const point = map.mouseEventToLayerPoint(event);
  const near = [...lines].map(([name, { line }]) => ({ name, away: line.closestLayerPoint(point)?.distance ?? Infinity })).filter(({ away }) => away <= NEAR_LINE_PX);
  return near.sort((a, b) => opened.has(b.name) - opened.has(a.name) || a.away - b.away)[0]?.name ?? null;
}

export const visitsWhere = (holds) => state.visits.filter(({ id }) => holds(map.latLngToContainerPoint(state.view.orders[id].at)));

export function styleLines(aimedAt = null) {
  const inFocus = [...opened].some((name) => lines.has(name));
  for (const [name, { casing, line }] of lines) {
    const isStrong = opened.has(name) || name === aimedAt;
    const weight = name === aimedAt ? 6 : isStrong ? 4 : 2.4;
    line.setStyle({ weight, opacity: inFocus && !isStrong ? 0.6 : 1 });
    casing.setStyle({ weight: weight + 2.4, opacity: 0.9 });
    if (isStrong) [casing, line].forEach((layer) => layer.bringToFront());
  }
}

function redraw() {
  const { trucks, waiting, orders, violations } = state.view;
  const driven = trucks.filter(({ rows }) => rows.length);
  const faulty = new Set(violations.filter(isOfAStop).map(({ stop }) => stop));
  const pinOf = (visit, look, make, colour) => ({ ...visit, colour, key: keyOf(visit), at: orders[visit.id].at, isFaulty: faulty.has(visit.id), look, make });
  pins = [
    ...waiting.map(({ id, kind }) => pinOf({ id, truck: null }, kind, () => waitingPin(kind), WAITING)),
    ...driven.flatMap(({ name, style, rows }) => [
      ...stopsOf({ rows }).map(({ id }, at) => pinOf({ id, truck: name }, [at, style.colour], () => stopPin(at + 1, orders[id], style), style.colour)),
      ...rows.filter(({ at }) => at && opened.has(name)).map(({ at, text }) => ({ truck: name, at, text, look: text, make: () => h("span.pin.audit") })),
    ]),
  ];
  for (const [name, { casing, line }] of lines) {
    if (driven.some((truck) => truck.name === name)) continue;
    [casing, line].forEach((layer) => layer.remove());
    lines.delete(name);
  }
  trace(driven.filter(({ name, key }) => lines.get(name)?.key !== key));
  styleLines();
  drawDots(state.visits.length > MOST_PINS ? pins.filter(({ key }) => key) : []);
  map.arrange();
}

function drawDots(wanted) {
  const before = dots;
  dots = new Map();
  for (const pin of wanted) {
    const look = `${pin.key} ${pin.at} ${pin.colour}`;
    const style = { renderer: canvas, radius: 4, weight: 1, color: "#fff", fillColor: pin.colour, fillOpacity: 1, interactive: false };
    dots.set(look, dots.get(look) ?? before.get(look) ?? Object.assign(L.circleMarker(pin.at, style).addTo(map), { pin }));
  }
  before.forEach((old, look) => dots.has(look) || old.remove());
}

async function trace(trucks) {
  if (!trucks.length) return;
  for (const { name, key, style } of trucks) {
    const layer = (look) => L.polyline([], { ...look, interactive: false }).addTo(map);
    if (!lines.has(name)) lines.set(name, { casing: layer({ color: "#fff" }), line: layer({ className: "route-line" }) });
    Object.assign(lines.get(name), { key, colour: style.colour }).line.setStyle({ color: style.colour, dashArray: style.dash });
  }
  const asked = trucks.length > MOST_ASKED ? "" : `?${new URLSearchParams(trucks.map(({ key }) => ["key", key]))}`;
  const traced = await api("GET", `${DAY}/draft/lines${asked}`).catch(() => ({}));
  for (const { name, key } of trucks) {
    const own = lines.get(name);
    if (own?.key !== key) continue;
    if (traced[key]) [own.casing, own.line].forEach((layer) => layer.setLatLngs(unpack(traced[key])));
    else own.key = null;
  }
  if (trucks.some(({ name }) => opened.has(name))) map.arrange();
}

// Those that matter most come first, and so keep their full size.
function placePins(space) {
  const view = map.getBounds().pad(0.05);
  const rank = (pin) => (!pin.key ? 4 : isChosen(pin.key) ? 0 : pin.isFaulty || !pin.truck ? 1 : opened.has(pin.truck) ? 2 : 3);
  const wanted = pins.filter(({ at }) => view.contains(at)).sort((a, b) => rank(a) - rank(b));
  const before = shown;
  shown = new Map();
  const ranks = [[], [], [], [], []];
  for (const pin of wanted.filter(({ key }) => key).length > MOST_PINS ? wanted.filter((each) => rank(each) !== 3).slice(0, MOST_PINS) : wanted) {
    const look = JSON.stringify([pin.key, pin.at, pin.look]);
    if (!shown.has(look)) shown.set(look, before.get(look) ?? markerOf(pin));
    const { classList } = shown.get(look).getElement();
    classList.toggle("chosen", rank(pin) === 0);
    classList.toggle("faulty", Boolean(pin.isFaulty));
    ranks[rank(pin)].push(shown.get(look));
  }
  before.forEach((old, look) => shown.has(look) || old.remove());
  thinOut(space, ranks[0], PIN_PX - 3, 9500);
  map.depots.forEach((depot) => space.take(box(space.pixel(depot.getLatLng()), DEPOT_PX)));
  ranks.slice(1, 3).forEach((markers, at) => thinOut(space, markers, PIN_PX - 3, 7000 - 1000 * at));
  if (dots.size) wanted.forEach(({ at }) => space.keepDot(at));
  thinOut(space, ranks[3], PIN_PX, 3000);
  thinOut(space, ranks[4], AUDIT_PX);
}

function markerOf(pin) {
  const made = marker(pin.at, pin.make(), { title: titleOf(pin) }).addTo(map);
  if (pin.key) made.getElement().dataset.visit = pin.key;
  return made;
}

function placeArrows(space) {
  arrows.clearLayers();
  const directed = [...opened].filter((name) => lines.has(name)).slice(0, 4);
  directed.flatMap((name) => arrowsAlong(space, lines.get(name))).forEach((arrow) => arrows.addLayer(arrow));
}
