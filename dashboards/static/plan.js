"use strict";
// Draws a plan on its map, from the lists beside it.

const ARROW_SPACING_PX = 110;
const MOST_PINS = 400; // above this, stops are dots until their route is chosen
const MOST_WITH_ARROWS = 12;
const LABEL_SIZE_PX = { x: 62, y: 15 };

function popupFor(row, vehicle) {
  const content = element("");
  content.append(...[...row.children].slice(1).map((part) => part.cloneNode(true)));
  const time = content.querySelector("time");
  if (time) time.prepend(`${vehicle} at `);
  return content;
}

function placeOf(row) {
  return L.latLng(Number(row.dataset.lat), Number(row.dataset.lon));
}

function openPopup(map, row) {
  const vehicle = row.closest(".route")?.querySelector("strong").textContent;
  map.openPopup(popupFor(row, vehicle), placeOf(row), { offset: [0, -2] });
}

function pinFor(map, row, style) {
  const pin = row.querySelector(".pin").cloneNode(true);
  if (style) {
    pin.style.cssText = `--route: ${style.colour}; --on-route: ${style.ink}`;
    pin.classList.add(`shape${style.shape}`);
  }
  const title = row.querySelector(".name").textContent;
  return marker(placeOf(row), pin, { title }).on("click", () => openPopup(map, row));
}

function drawRoute(map, style, article, strip, dots) {
  const heading = article.querySelector(".heading");
  const rows = (kind) => [...article.querySelectorAll(`.place.${kind}`)];
  const pins = (kind) => rows(kind).map((row) => pinFor(map, row, style));
  const line = unpack(style.line);
  const look = { color: style.colour, dashArray: style.dash, className: "route-line" };
  const dot = { renderer: dots, radius: 3, weight: 1, color: "#fff", fillColor: style.colour, interactive: false };
  const route = {
    colour: style.colour,
    article,
    heading,
    strip,
    casing: L.polyline(line, { color: "#fff", bubblingMouseEvents: false }),
    line: L.polyline(line, { ...look, interactive: false }),
    dots: dots ? rows("client").map((row) => L.circleMarker(placeOf(row), dot)) : [],
    stops: pins("client"),
    audits: pins("crossing"),
    rests: pins("pause"),
  };
  route.casing.bindTooltip(element("", heading.querySelector("strong").textContent), { sticky: true });
  [route.casing, route.line, ...route.dots].forEach((layer) => layer.addTo(map));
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
      audit.getElement()?.classList.toggle("labelled", labelled);
      if (labelled) taken.push(at.add([10, 0]), at.add([LABEL_SIZE_PX.x - 10, 0]));
    }
  }
}

function styleRoute(map, route, isChosen, isFaded) {
  const weight = isChosen ? 4.5 : 2.6;
  route.line.setStyle({ weight, opacity: isFaded ? 0.2 : 1 });
  route.casing.setStyle({ weight: weight + 2.4, opacity: isFaded ? 0 : 0.9 });
  route.dots.forEach((dot) => dot.setStyle({ fillOpacity: isFaded ? 0.2 : 1, opacity: isFaded ? 0 : 1 }));
  if (isChosen) [route.casing, route.line].forEach((layer) => layer.bringToFront());
  for (const pin of [...route.stops, ...route.audits]) {
    pin[isChosen || !route.dots.length ? "addTo" : "removeFrom"](map);
    pin.getElement()?.classList.toggle("faded", isFaded);
    pin.setZIndexOffset((isChosen ? 5000 : 0) + (route.stops.includes(pin) ? 100 : 0));
  }
  route.rests.forEach((pin) => pin[isChosen ? "addTo" : "removeFrom"](map));
  route.heading.setAttribute("aria-expanded", isChosen);
  route.article.querySelector("ol").hidden = !isChosen;
  route.strip.classList.toggle("picked", isChosen);
}

// Returns a function that brings a row of the lists into view, there and on the map.
function drawPlan(map, drawing) {
  const all = (selector) => [...document.querySelectorAll(selector)];
  document.body.style.setProperty("--trucks", drawing.routes.length);
  map.invalidateSize();
  fit(map, drawing.bounds);
  drawing.depots.forEach(({ name, at }) => depotMarker(at, name).addTo(map));
  all(":is(#left-out, #uncertain) .place[data-lat]").forEach((row) => pinFor(map, row).addTo(map));

  map.createPane("dots").style.cssText = "z-index: 450; pointer-events: none";
  const dots = all(".place.client").length > MOST_PINS ? L.canvas({ pane: "dots" }) : null;
  const [articles, strips] = [all(".route"), all(".strip")];
  const routes = drawing.routes.map((style, n) => drawRoute(map, style, articles[n], strips[n], dots));
  const arrows = L.layerGroup().addTo(map);
  const showAll = document.getElementById("show-all");
  let chosen = null;

  function decorate() {
    const shown = chosen ? [chosen] : dots || routes.length > MOST_WITH_ARROWS ? [] : routes;
    arrows.clearLayers();
    shown.flatMap((route) => arrowsAlong(map, route)).forEach((arrow) => arrows.addLayer(arrow));
    labelAudits(map, routes, shown);
  }

  function choose(route) {
    chosen = route;
    routes.forEach((each) => styleRoute(map, each, each === chosen, Boolean(chosen) && each !== chosen));
    showAll.hidden = !chosen;
    map.closePopup();
    fit(map, chosen ? chosen.line.getBounds() : drawing.bounds);
    for (const part of chosen ? [chosen.strip, chosen.article, chosen.heading] : []) {
      part.scrollIntoView({ block: "nearest" });
    }
    decorate();
  }

  for (const route of routes) {
    const toggle = () => choose(route === chosen ? null : route);
    [route.heading, route.strip].forEach((part) => part.addEventListener("click", toggle));
    route.casing.on("click", toggle);
  }
  document.querySelector("aside").addEventListener("click", ({ target }) => {
    const row = target.closest(".place[data-lat]");
    if (!row) return;
    map.panInside(placeOf(row), { padding: [100, 100], animate: false });
    openPopup(map, row);
  });
  showAll.addEventListener("click", () => choose(null));
  document.addEventListener("keydown", (event) => event.key === "Escape" && chosen && choose(null));
  new ResizeObserver(() => map.invalidateSize()).observe(map.getContainer());
  map.on("moveend", decorate);
  choose(null);

  return (row) => {
    choose(routes.find(({ article }) => article.contains(row)) ?? null);
    row.scrollIntoView({ block: "center" });
    row.focus({ preventScroll: true });
    row.click();
  };
}
