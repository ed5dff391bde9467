// The clients on a map, the doubtful first. A pin that is moved is remembered.

import { DAY, api, button, byId, h, loadMap, plain, put, toast } from "../desk/common.js";

const MOST_LISTED = 150;
const MOST_PINS = 600;
const CLOSE_ZOOM = 10;
const COORDINATES = /(-?\d{1,2}[.,]\d+)[,;\s]+(-?\d{1,3}[.,]\d+)/;
const SIGNS = { unplaced: "?", suspect: "!", guessed: "?", pinned: "✓", sure: "" };

let [spots, chosen, update, map, pins] = [[], null, null, null, null];

export function showPlaces(survey, updating) {
  const isFirst = !update && survey.places.length;
  byId("places").hidden = !survey.places.length;
  spots = survey.places;
  chosen = spots.find(({ place }) => place === chosen?.place) ?? null;
  const doubtful = spots.filter(({ doubt }) => !["sure", "pinned"].includes(doubt)).length;
  const advice = tr("Drag a pin to its true place, and it is remembered for that client.");
  put(byId("doubts"), doubtful ? trn("{count} place is not exact.", "{count} places are not exact.", doubtful) : tr("No place is in doubt."), " ", advice);
  if (isFirst) start(updating);
  list();
  draw();
}

async function start(updating) {
  update = updating;
  byId("find").addEventListener("input", list);
  map = await loadMap("map");
  pins = L.layerGroup().addTo(map);
  const likely = spots.filter(({ at, doubt }) => at && doubt !== "suspect");
  if (likely.length) fit(map, L.latLngBounds([...likely, ...DEPOTS].map(({ at }) => at)));
  map.placePins = (space) => [...pins.getLayers(), ...map.depots].forEach((each) => space.take(box(space.pixel(each.getLatLng()), 15)));
  map.on("click", ({ latlng }) => chosen && !chosen.at && pin(chosen, [latlng.lat, latlng.wrap().lng]));
  map.on("moveend", () => spots.length > MOST_PINS && draw());
  draw();
}

async function pin(spot, at) {
  chosen = spot;
  const isDone = await update(api("POST", `${DAY}/orders/pins`, { place: spot.place, at }));
  if (!isDone) return draw();
  toast(at ? tr("The place of {name} is remembered.", spot) : tr("The pin of {name} is forgotten.", spot));
  show();
}

function choose(spot) {
  chosen = spot;
  list();
  draw();
  if (spot?.at && map && map.getZoom() < CLOSE_ZOOM) map.setView(spot.at, CLOSE_ZOOM, { animate: false });
  show();
}

function show() {
  if (chosen?.at) map?.panInside(chosen.at, { padding: [60, 60], animate: false });
  byId("spots").querySelector(".chosen .spot")?.focus({ preventScroll: true });
  byId("spots").querySelector(".chosen")?.scrollIntoView({ block: "nearest" });
}

function list() {
  const sought = plain(byId("find").value.trim());
  const found = spots.filter(({ name, address }) => plain(`${name} ${address}`).includes(sought)).slice(0, MOST_LISTED);
  put(byId("spots"), (chosen && !found.includes(chosen) ? [chosen, ...found] : found).map(itemOf));
}

function itemOf(spot) {
  const isChosen = spot === chosen;
  const about = h("span.quiet", {}, [spot.address, spot.why].filter(Boolean).join(" · "));
  const opener = h("button.spot", { onclick: () => choose(isChosen ? null : spot), "aria-expanded": isChosen }, signOf(spot), h("strong", {}, spot.name), about);
  return h(isChosen ? "li.chosen" : "li", {}, opener, isChosen && formOf(spot));
}

function formOf(spot) {
  const value = spot.at?.map((degrees) => degrees.toFixed(5)).join(", ") ?? "";
  const typed = h("input", { value, required: true, placeholder: "-8.05428, -34.88130", "aria-label": tr("Latitude and longitude") });
  function onsubmit(event) {
    event.preventDefault();
    const found = typed.value.match(COORDINATES);
    if (found) pin(spot, found.slice(1).map((text) => Number(text.replace(",", "."))));
    else toast(tr("Write latitude and longitude, such as -8.054, -34.881."), true);
  }
  const advice = spot.at ? tr("Drag its pin, or paste its coordinates.") : tr("Click its place on the map, or paste its coordinates.");
  const forget = spot.doubt === "pinned" && button(tr("Forget the pin"), () => pin(spot, null), ".small");
  return h("form", { onsubmit }, h("p.quiet", {}, advice), typed, h("button.button.small", {}, tr("It is here")), forget);
}

const signOf = ({ doubt }) => h(`span.pin.doubt.${doubt}`, { "aria-hidden": true }, SIGNS[doubt]);

function draw() {
  if (!map) return;
  const view = map.getBounds();
  const shown = spots.filter(({ at }) => at && (spots.length <= MOST_PINS || view.contains(at))).slice(0, MOST_PINS);
  pins.clearLayers();
  for (const spot of new Set(chosen?.at ? [chosen, ...shown] : shown)) {
    const sign = signOf(spot);
    sign.classList.toggle("chosen", spot === chosen);
    const zIndexOffset = spot === chosen ? 9500 : spot.doubt === "sure" ? 0 : 2000;
    const own = marker(spot.at, sign, { title: spot.name, draggable: true, autoPan: true, zIndexOffset }).addTo(pins);
    own.on("click", () => choose(spot)).on("dragend", () => pin(spot, [own.getLatLng().lat, own.getLatLng().wrap().lng]));
  }
  map.getContainer().classList.toggle("aiming", Boolean(chosen && !chosen.at));
  map.arrange();
}
