"use strict";
// Draws a plan on its Leaflet map. Users' text is only ever copied as text nodes, never parsed.

const ARROW_SPACING_PX = 110;
const LABEL_SIZE_PX = { x: 62, y: 15 };

function element(className, text = "") {
  return Object.assign(document.createElement("div"), { className, textContent: text });
}

function marker(at, content, options = {}) {
  const icon = L.divIcon({ html: content, className: "anchor", iconSize: [0, 0] });
  return L.marker(at, { icon, keyboard: false, ...options });
}

function popupFor(row, vehicle) {
  const content = element("");
  content.append(...[...row.children].slice(1).map((part) => part.cloneNode(true)));
  const time = content.querySelector("time");
  if (time) time.prepend(`${vehicle} at `);
  return content;
}

// The marker for a row of the list; clicking the row opens the marker's popup.
function markRow(map, row, colour, vehicle) {
  const at = L.latLng(Number(row.dataset.lat), Number(row.dataset.lon));
  const pin = row.querySelector(".pin").cloneNode(true);
  pin.style.setProperty("--route", colour);
  const popup = () => map.openPopup(popupFor(row, vehicle), at, { offset: [0, -2] });
  row.addEventListener("click", () => {
    map.panInside(at, { padding: [120, 120], animate: false });
    popup();
  });
  return marker(at, pin, { title: row.querySelector(".name").textContent }).on("click", popup);
}

function drawRoute(map, { line, colour }, article) {
  const heading = article.querySelector(".heading");
  const vehicle = heading.querySelector("strong").textContent;
  const mark = (kind) =>
    [...article.querySelectorAll(`.place.${kind}`)].map((row) => markRow(map, row, colour, vehicle));
  const route = {
    colour,
    heading,
    list: article.querySelector("ol"),
    casing: L.polyline(line, { color: "#fff", interactive: false }),
    line: L.polyline(line, { color: colour, className: "route-line", bubblingMouseEvents: false }),
    stops: mark("client"),
    audits: mark("crossing"),
    rests: L.layerGroup(mark("pause")),
  };
  route.line.bindTooltip(element("", vehicle), { sticky: true });
  [route.casing, route.line, ...route.stops, ...route.audits].forEach((layer) => layer.addTo(map));
  return route;
}

// Arrows stand an even number of pixels apart, so they are laid out again for each view.
function arrowsAlong(map, route) {
  const view = map.getPixelBounds();
  const points = route.line.getLatLngs().map((at) => map.project(at));
  const arrows = [];
  let ahead = ARROW_SPACING_PX / 2;
  points.slice(1).forEach((end, index) => {
    const step = end.subtract(points[index]);
    const length = Math.hypot(step.x, step.y);
    for (; ahead < length; ahead += ARROW_SPACING_PX) {
      const at = points[index].add(step.multiplyBy(ahead / length));
      if (!view.contains(at)) continue;
      const arrow = element("arrow");
      arrow.style.setProperty("--route", route.colour);
      arrow.style.transform = `translate(-50%, -50%) rotate(${Math.atan2(step.y, step.x)}rad)`;
      arrows.push(marker(map.unproject(at), arrow, { interactive: false, pane: "shadowPane" }));
    }
    ahead -= length;
  });
  return arrows;
}

// Shows each audit's delay, unless the label would cover a stop or another label.
function labelAudits(map, routes, shown) {
  const pixels = (pin) => map.project(pin.getLatLng());
  const taken = shown.flatMap((route) => route.stops.map(pixels));
  for (const route of routes) {
    for (const audit of route.audits) {
      const at = pixels(audit);
      const covers = ({ x, y }) =>
        x > at.x && x - at.x < LABEL_SIZE_PX.x && Math.abs(y - at.y) < LABEL_SIZE_PX.y;
      const labelled = shown.includes(route) && !taken.some(covers);
      audit.getElement().classList.toggle("labelled", labelled);
      if (labelled) taken.push(at.add([10, 0]), at.add([LABEL_SIZE_PX.x - 10, 0]));
    }
  }
}

function styleRoute(map, route, isChosen, isFaded) {
  const weight = isChosen ? 4.5 : 2.6;
  route.line.setStyle({ weight, opacity: isFaded ? 0.2 : 1 });
  route.casing.setStyle({ weight: weight + 2.4, opacity: isFaded ? 0 : 0.9 });
  if (isChosen) [route.casing, route.line].forEach((layer) => layer.bringToFront());
  for (const pin of [...route.stops, ...route.audits]) {
    pin.getElement().classList.toggle("faded", isFaded);
    pin.setZIndexOffset((isChosen ? 5000 : 0) + (route.stops.includes(pin) ? 100 : 0));
  }
  route.rests[isChosen ? "addTo" : "removeFrom"](map);
  route.heading.setAttribute("aria-expanded", isChosen);
  route.list.hidden = !isChosen;
}

function drawPlan(map, drawing) {
  const fit = (bounds) => map.fitBounds(bounds, { padding: [36, 36], maxZoom: 16, animate: false });
  fit(drawing.bounds);
  map.attributionControl.addAttribution(document.getElementById("credit").innerHTML);
  for (const { name, at } of drawing.zones) {
    marker(at, element("zone-name", name), { interactive: false, pane: "shadowPane" }).addTo(map);
  }
  for (const { name, at } of drawing.depots) {
    const depot = marker(at, element("pin depot"), { title: name, zIndexOffset: 9000 });
    depot.bindPopup(element("name", name)).addTo(map);
  }
  document.querySelectorAll("#left-out .place").forEach((row) => markRow(map, row).addTo(map));

  const articles = document.querySelectorAll(".route");
  const routes = drawing.routes.map((route, index) => drawRoute(map, route, articles[index]));
  const arrows = L.layerGroup().addTo(map);
  const showAll = document.getElementById("show-all");
  let chosen = null;

  function decorate() {
    const shown = chosen ? [chosen] : routes;
    arrows.clearLayers();
    shown.flatMap((route) => arrowsAlong(map, route)).forEach((arrow) => arrows.addLayer(arrow));
    labelAudits(map, routes, shown);
  }

  function choose(route) {
    chosen = route === chosen ? null : route;
    routes.forEach((each) => styleRoute(map, each, each === chosen, Boolean(chosen) && each !== chosen));
    showAll.hidden = !chosen;
    map.closePopup();
    fit(chosen ? chosen.line.getBounds() : drawing.bounds);
    chosen?.heading.parentElement.scrollIntoView({ block: "nearest" });
    decorate();
  }

  for (const route of routes) {
    route.heading.addEventListener("click", () => choose(route));
    route.line.on("click", () => choose(route));
  }
  showAll.addEventListener("click", () => choose(null));
  document.addEventListener("keydown", (event) => event.key === "Escape" && chosen && choose(null));
  map.on("moveend", decorate);
  choose(null);
}
