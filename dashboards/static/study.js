"use strict";
// A study's maps: one under the slider, and two side by side.

const byId = (id) => document.getElementById(id);

// Returns the map, and a function that shows a view on it with some clients ringed.
function viewer(id, study) {
  const map = baseMap(id);
  map.scrollWheelZoom.disable(); // or the wheel could not scroll the page past it
  fit(map, study.bounds);
  const [layers, dots, styles] = [L.layerGroup().addTo(map), L.canvas(), new Map(study.styles)];
  map.createPane("dots").style.zIndex = 450;
  dots.options.pane = "dots";
  const dot = (at, options) => L.circleMarker(at, { renderer: dots, weight: 1, fillOpacity: 1, ...options }).addTo(layers);

  let [depots, pins, stops] = [[], [], []];
  map.placePins = (space) => {
    depots.forEach((depot) => space.take(box(space.pixel(depot.getLatLng()), DEPOT_PX)));
    stops.forEach((at) => space.keepDot(at));
    thinOut(space, pins, AUDIT_PX);
  };
  const pin = ([lon, lat], content, options) => pins.push(marker([lat, lon], content, options).addTo(layers));

  function client(place, truck, colour, ringed) {
    const look = ringed.has(place.id) ? { radius: 5.5, color: "#000", weight: 2 } : { radius: 3.5, color: "#fff" };
    stops.push([place.lat, place.lon]);
    dot([place.lat, place.lon], { fillColor: colour, ...look }).bindTooltip(() => element("name", `${place.name}: ${truck}`));
  }

  function show(number, ringed = new Set()) {
    const view = study.views[number];
    layers.clearLayers();
    [depots, pins, stops] = [[], [], []];
    for (const { lat, lon, name } of view.unserved.map((stop) => study.places[stop])) {
      pin([lon, lat], element("pin unserved", "×"), { title: `${name}: ` + tr("left out") });
    }
    for (const { lat, lon, name } of view.by_carrier.map((stop) => study.places[stop])) {
      pin([lon, lat], element("pin carrier"), { title: `${name}: ` + tr("by carrier") });
    }
    for (const { vehicle, legs, audits } of view.routes) {
      const { colour, dash } = styles.get(vehicle);
      const look = { color: colour, dashArray: dash, weight: 2.4, className: "route-line" };
      L.polyline(legs.map((leg) => unpack(study.lines[leg])), look).addTo(layers);
      audits.forEach((at) => pin(at, element("pin audit"), { interactive: false }));
    }
    for (const { vehicle, stops } of view.routes) {
      for (const place of new Set(stops.map((stop) => study.places[stop]))) {
        if (place.kind === "depot") depots.push(depotMarker([place.lat, place.lon], place.name).addTo(layers));
        else client(place, vehicle, styles.get(vehicle).colour, ringed);
      }
    }
    map.arrange();
  }
  return { map, show };
}

function drawSweep(study) {
  const { sweep } = study;
  const [slider, svg, { show }] = [byId("minutes"), byId("curve"), viewer("sweep-map", study)];
  const [first, last] = [sweep[0].minutes, sweep.at(-1).minutes];
  Object.assign(slider, { min: first, max: last, step: last - first > 30 ? 1 : 0.1 });
  let curve, shown, chosen;

  function choose(minutes) {
    slider.value = chosen = Math.min(last, Math.max(first, minutes));
    const point = sweep.findLast((each) => each.minutes <= chosen);
    if (point.view !== shown) show((shown = point.view));
    curve.point(chosen);
    const { totals, trucks, unserved, by_carrier } = point;
    const audit_s = totals.audit_s + 60 * (chosen - point.minutes) * point.timed_crossings;
    const hours = figure(audit_s, { objective: "time" });
    const facts = [
      trn("{count:,} truck", "{count:,} trucks", trucks),
      figure(totals.distance_m, { objective: "distance" }, 0),
      trn("{count:,} audit taking {hours}", "{count:,} audits taking {hours}", totals.crossings, { hours }),
      by_carrier.length && trn("{count:,} by carrier", "{count:,} by carrier", by_carrier.length),
      unserved.length && trn("{count:,} client left out", "{count:,} clients left out", unserved.length),
    ].filter(Boolean);
    const headline = tr("At {minutes} min an audit: {cost}", { minutes: chosen, cost: figure(costAt(point, chosen), study) });
    const warning = point.kept_fits ? "" : " " + tr("Today's routes would break a rule.");
    byId("reading").replaceChildren(element("", headline, "strong"), element("", `${facts.join(", ")}.${warning}`));
  }

  function redraw() {
    curve = drawCurve(svg, study);
    choose(chosen ?? study.default_minutes);
  }

  redraw();
  addEventListener("resize", redraw);
  slider.addEventListener("input", () => choose(slider.valueAsNumber));
  svg.addEventListener("click", (event) => choose(curve.minutesAt(event)));
  for (const button of document.querySelectorAll("[data-minutes]")) {
    button.addEventListener("click", () => {
      choose(Number(button.dataset.minutes));
      byId("sweep-map").scrollIntoView({ block: "nearest" });
    });
  }
}

// Each client's name and truck, by id.
function assignment(study, view) {
  const rows = [...view.routes, { vehicle: tr("left out"), stops: view.unserved }, { vehicle: tr("by carrier"), stops: view.by_carrier }];
  const visits = rows.flatMap(({ vehicle, stops }) => stops.map((stop) => ({ ...study.places[stop], vehicle })));
  return new Map(visits.filter(({ kind }) => kind === "client").map((visit) => [visit.id, visit]));
}

function drawPair(study) {
  const sides = ["left", "right"].map((side, index) => {
    const select = byId(`${side}-choice`);
    select.append(...study.choices.map(({ label }) => new Option(label)));
    select.selectedIndex = index;
    select.addEventListener("change", compare);
    return { select, about: byId(`${side}-about`), ...viewer(`${side}-map`, study) };
  });

  function compare() {
    const choices = sides.map(({ select }) => study.choices[select.selectedIndex]);
    const [before, after] = choices.map(({ view }) => assignment(study, study.views[view]));
    const moved = [...before.keys()].filter((id) => after.has(id) && before.get(id).vehicle !== after.get(id).vehicle);
    sides.forEach((side, index) => {
      side.show(choices[index].view, new Set(moved));
      side.about.textContent = choices[index].about;
    });
    const rows = moved.map((id) => {
      const [row, was, is] = [element("", "", "tr"), before.get(id), after.get(id)];
      row.append(element("name", was.name, "th"), element("words", was.vehicle, "td"), element("words", is.vehicle, "td"));
      return row;
    });
    document.querySelector("#moved summary span").textContent = moved.length
      ? trn("{count:,} client changed truck, ringed on the maps", "{count:,} clients changed truck, ringed on the maps", moved.length)
      : tr("No client changed truck");
    document.querySelector("#moved tbody").replaceChildren(...rows);
  }

  let following = false;
  sides.forEach(({ map }, index) => {
    map.on("moveend", () => {
      if (following) return;
      following = true;
      sides[1 - index].map.setView(map.getCenter(), map.getZoom(), { animate: false });
      following = false;
    });
  });
  compare();
}

function drawStudy(study) {
  if (byId("sweep")) drawSweep(study);
  if (byId("pair")) drawPair(study);
}
