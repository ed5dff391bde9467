"use strict";
// Draws a plan on its map, from the lists beside it.

const MOST_PINS = 400; // above this, stops are dots until their route is chosen or few are in view
const MOST_IN_VIEW = 150;
const MOST_WITH_ARROWS = 12;
const SMALL_MAP_PX = 500;

function drawRoute(map, style, article, strip, dots) {
  const heading = article.querySelector(".heading");
  const rows = (kind) => [...article.querySelectorAll(`.place.${kind}`)];
  const pins = (kind) => once(() => rows(kind).map((row) => pinFor(map, row, style)));
  const line = unpack(style.line).map((at) => L.latLng(at));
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
    shown: new Set(),
  };
  route.casing.bindTooltip(element("", heading.querySelector("strong").textContent), { sticky: true });
  [route.casing, route.line, ...route.dots].forEach((layer) => layer.addTo(map));
  return route;
}

function styleRoute(map, route, isChosen, isFaded) {
  const weight = isChosen ? 4.5 : map.getSize().x < SMALL_MAP_PX ? 2 : 2.6;
  route.line.setStyle({ weight, opacity: isFaded ? 0.2 : 1 });
  route.casing.setStyle({ weight: weight + 2.4, opacity: isFaded ? 0 : 0.9 });
  route.dots.forEach((dot) => dot.setStyle({ fillOpacity: isFaded ? 0.2 : 1, opacity: isFaded ? 0 : 1 }));
  if (isChosen) [route.casing, route.line].forEach((layer) => layer.bringToFront());
  route.heading.setAttribute("aria-expanded", isChosen);
  route.article.querySelector("ol").hidden = !isChosen;
  route.strip.classList.toggle("picked", isChosen);
}

// Puts on the map the pins that this view should have. Those of a large plan are made on demand.
function showPins(map, routes, chosen, hasDots) {
  const view = map.getBounds();
  const isSeen = (pin) => view.contains(pin.getLatLng());
  const areFew = !chosen && routes.flatMap(({ dots }) => dots).filter(isSeen).length <= MOST_IN_VIEW;
  for (const route of routes) {
    const isWhole = !hasDots || route === chosen;
    const isFaded = Boolean(chosen) && route !== chosen;
    const own = isWhole || areFew ? [...route.stops(), ...route.audits()].filter((pin) => isWhole || isSeen(pin)) : [];
    const wanted = new Set([...own, ...(route === chosen ? route.rests() : [])]);
    route.shown.forEach((pin) => wanted.has(pin) || pin.remove());
    route.shown = wanted;
    for (const pin of wanted) {
      pin.addTo(map).getElement().classList.toggle("faded", isFaded);
      if (isFaded) pin.setZIndexOffset(-9000).getElement().classList.remove("labelled");
    }
  }
}

// Returns a function that brings a row of the lists into view, there and on the map.
function drawPlan(map, drawing) {
  const all = (selector) => [...document.querySelectorAll(selector)];
  document.body.style.setProperty("--trucks", drawing.routes.length);
  const { arrange } = map;
  map.arrange = () => {}; // until the routes are there
  map.invalidateSize();
  fit(map, drawing.bounds);
  const depots = drawing.depots.map(({ name, at }) => depotMarker(at, name).addTo(map));
  const others = all(".others .place[data-lat]").map((row) => pinFor(map, row).addTo(map));

  map.createPane("dots").style.cssText = "z-index: 450; pointer-events: none";
  const dots = all(".place.client").length > MOST_PINS ? L.canvas({ pane: "dots" }) : null;
  const [articles, strips] = [all(".route"), all(".strip")];
  const routes = drawing.routes.map((style, n) => drawRoute(map, style, articles[n], strips[n], dots));
  const arrows = L.layerGroup().addTo(map);
  const showAll = document.getElementById("show-all");
  let chosen = null;

  function placePins(space, nameTowns) {
    showPins(map, routes, chosen, Boolean(dots));
    const shown = chosen ? [chosen] : routes;
    const pins = (kind) => shown.flatMap((route) => (route.shown.size ? route[kind]() : [])).filter((pin) => pin.getElement());
    const room = PIN_PX + (chosen ? 0 : space.size.x < SMALL_MAP_PX ? 9 : 2);
    depots.forEach((depot) => space.take(box(space.pixel(depot.getLatLng()), DEPOT_PX)));
    if (!dots) [...pins("stops"), ...pins("audits"), ...others].forEach((pin) => space.keepDot(pin.getLatLng()));
    if (!chosen) nameTowns();
    thinOut(space, chosen ? [...pins("stops"), ...others] : [...others, ...pins("stops")], room, 5000);
    placeRests(space, pins("rests"));
    thinOut(space, pins("audits"), AUDIT_PX);
    if (chosen || space.size.x >= SMALL_MAP_PX) labelAudits(space, pins("audits"));
    else pins("audits").forEach((pin) => pin.getElement().classList.remove("labelled"));
  }

  function placeArrows(space) {
    const directed = chosen ? [chosen] : dots || routes.length > MOST_WITH_ARROWS ? [] : routes;
    arrows.clearLayers();
    directed.flatMap((route) => arrowsAlong(space, route)).forEach((arrow) => arrows.addLayer(arrow));
  }

  function choose(route, isFitted = false) {
    chosen = route;
    routes.forEach((each) => styleRoute(map, each, each === chosen, Boolean(chosen) && each !== chosen));
    showAll.hidden = !chosen;
    map.closePopup();
    if (isFitted) map.arrange();
    else fit(map, chosen ? chosen.line.getBounds() : drawing.bounds);
    for (const part of chosen ? [chosen.strip, chosen.article, chosen.heading] : []) {
      part.scrollIntoView({ block: "nearest" });
    }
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
  Object.assign(map, { arrange, placePins, placeArrows });
  choose(null, true);

  return (row) => {
    choose(routes.find(({ article }) => article.contains(row)) ?? null);
    row.scrollIntoView({ block: "center" });
    row.focus({ preventScroll: true });
    row.click();
  };
}
