"use strict";
// What every map needs. Users' text is only ever set as text, never parsed.

const DEPOT_PX = 24;

function element(className, text = "", tag = "div") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function marker(at, content, options = {}) {
  const icon = L.divIcon({ html: content, className: "anchor", iconSize: [0, 0] });
  return L.marker(at, { icon, keyboard: false, ...options });
}

function depotMarker(at, name) {
  const depot = marker(at, element("pin depot"), { title: name, zIndexOffset: 9000 });
  return depot.bindPopup(element("name", name));
}

// The margins keep every pin clear of the zoom buttons on the left, and of the scale below.
function fit(map, bounds) {
  const top = map.getContainer().parentElement.querySelector(".over-map:not([hidden])") ? 56 : 20;
  map.fitBounds(bounds, { paddingTopLeft: [58, top], paddingBottomRight: [22, 40], maxZoom: 16, animate: false });
}

// The points that pack_points wrote.
function unpack(steps) {
  const points = [];
  for (let at = 0, lat = 0, lon = 0; at < steps.length; at += 2) {
    points.push([(lat += steps[at]) / 1e5, (lon += steps[at + 1]) / 1e5]);
  }
  return points;
}
