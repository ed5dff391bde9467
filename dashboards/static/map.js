"use strict";
// What every map needs. Users' text is only ever set as text, never parsed.

function element(className, text = "", tag = "div") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function marker(at, content, options = {}) {
  const icon = L.divIcon({ html: content, className: "anchor", iconSize: [0, 0] });
  return L.marker(at, { icon, keyboard: false, ...options });
}

function label(map, { zones, credit }) {
  map.attributionControl.addAttribution(element("", credit).innerHTML);
  for (const { name, at } of zones) {
    marker(at, element("zone-name", name), { interactive: false, pane: "shadowPane" }).addTo(map);
  }
  return map;
}

function depotMarker(at, name) {
  const depot = marker(at, element("pin depot"), { title: name, zIndexOffset: 9000 });
  return depot.bindPopup(element("name", name));
}

function fit(map, bounds, padding = 36) {
  map.fitBounds(bounds, { padding: [padding, padding], maxZoom: 16, animate: false });
}

// The points of a line that pack_lines wrote.
function unpack(steps) {
  const points = [];
  for (let at = 0, lat = 0, lon = 0; at < steps.length; at += 2) {
    points.push([(lat += steps[at]) / 1e5, (lon += steps[at + 1]) / 1e5]);
  }
  return points;
}
