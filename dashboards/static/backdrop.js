"use strict";
// Water, roads and names under a map's routes. Names are laid out afresh for each view.

const WATER = "#b5d3ea";
const ROAD_RANKS = [
  { color: "#d3b58a", weight: 1.7, zoom: 0 },
  { color: "#cfc2a0", weight: 1.3, zoom: 0 },
  { color: "#c6c3ba", weight: 1, zoom: 0 },
  { color: "#cbc9c2", weight: 0.8, zoom: 9 },
  { color: "#d8d6d0", weight: 0.6, zoom: 12 },
];
const PLACE_SIZES = [
  { kind: "city", style: "700 12px", zoom: 0 },
  { kind: "town", style: "11.5px", zoom: 0 },
  { kind: "village", style: "10px", zoom: 8 },
  { kind: "village", style: "10px", zoom: 9.5 },
  { kind: "district", style: "italic 11px", zoom: 11.5 },
];
const FEW_PLACES = 12; // while fewer are named, smaller ones are tried too
const STREETS_FROM_ZOOM = 13.5;
const REPEAT_PX = 260; // between two signs of one road or street
const LINE_PX = 15;

function once(make) {
  let made;
  return () => (made ??= make());
}

function drawGround(map, { lakes, rivers, roads }) {
  map.createPane("ground").style.cssText = "z-index: 300; pointer-events: none";
  const look = { renderer: L.canvas({ pane: "ground", padding: 0.2 }), interactive: false };
  if (lakes.length) L.polygon(lakes.map(unpack), { ...look, stroke: false, fillColor: WATER, fillOpacity: 1 }).addTo(map);
  if (rivers.length) L.polyline(rivers.map(unpack), { ...look, color: WATER, weight: 2.5 }).addTo(map);
  const greatest = roads.findIndex((lines) => lines.length);
  const ranks = roads.map((lines, rank) => {
    const { color, weight, zoom } = ROAD_RANKS[rank];
    return { weight, zoom: rank === greatest ? 0 : zoom, lines, layer: L.polyline([], { ...look, color }) };
  });
  ranks.filter(({ lines }) => lines.length).reverse().forEach(({ layer }) => layer.addTo(map));
  map.on("zoomend", () => {
    const growth = 1.3 ** Math.max(0, map.getZoom() - 11.5);
    for (const rank of ranks) {
      rank.points ??= once(() => rank.lines.map(unpack));
      const isShown = map.getZoom() >= rank.zoom;
      rank.layer.options.weight = Math.min(14, rank.weight * growth);
      if (isShown === rank.layer.isEmpty()) rank.layer.setLatLngs(isShown ? rank.points() : []);
    }
  });
}

// Lays names out in the space that the pins have left.
class Lettering {
  constructor(space) {
    [this.space, this.view, this.zoom] = [space, space.map.getBounds(), space.map.getZoom()];
    this.labels = [];
  }

  sees([lat, lon]) {
    const { _southWest: low, _northEast: high } = this.view;
    return lat > low.lat && lat < high.lat && lon > low.lng && lon < high.lng;
  }

  write(kind, text, style, at, angle = 0) {
    const label = element(`label ${kind}`, text);
    const { x, y } = this.space.map.containerPointToLayerPoint(at);
    label.style.cssText = `font: ${font(style)}; left: ${x}px; top: ${y}px; transform: translate(-50%, -50%) rotate(${angle}rad)`;
    this.labels.push(label);
  }

  // Tries each of some places, and writes the text in the first that is free.
  attempt(kind, text, style, places, margin = 4) {
    const width = widthOf(text, font(style)) + margin;
    const at = places(width).find((each) => this.space.claim(box(each, width, LINE_PX + margin / 2)));
    if (at) this.write(kind, text, style, at);
    return at;
  }

  zones(zones) {
    const steps = [0, 1, -1, 2, -2];
    const shifts = steps.flatMap((x) => steps.map((y) => [16 * x, 14 * y])).sort((a, b) => Math.hypot(...a) - Math.hypot(...b));
    for (const { name, at } of zones) {
      this.attempt("zone-name", name, "700 15px", () => shifts.map((shift) => this.space.pixel(at).add(shift)), 8);
    }
  }

  places(places, enough = Infinity) {
    let named = 0;
    for (const place of places) {
      const [name, lat, lon, size] = place;
      const { kind, style, zoom } = PLACE_SIZES[size];
      const isTooSmall = this.zoom < zoom && (named >= FEW_PLACES || kind === "district");
      if (named >= enough || isTooSmall || place.by === this || !this.sees([lat, lon])) continue;
      const centre = this.space.pixel([lat, lon]);
      const gaps = kind === "district" ? [0, 14] : [3, 13];
      const around = (width) =>
        gaps.flatMap((gap) => [[gap + width / 2, 0], [-gap - width / 2, 0], [0, -gap - 9], [0, gap + 9]]).map((shift) => centre.add(shift));
      if (!this.attempt(kind, name, style, around)) continue;
      if (kind !== "district" && this.space.claim(box(centre, 5))) this.write("seat", "", "0px", centre);
      [place.by, named] = [this, named + 1];
    }
  }

  numbers(roads) {
    const signs = [];
    for (const [name, points] of roads) {
      for (const at of points.filter((each) => this.sees(each)).map((each) => this.space.pixel(each))) {
        const isCrowded = signs.some((sign) => sign.at.distanceTo(at) < (sign.name === name ? 1.5 * REPEAT_PX : 90));
        if (!isCrowded && this.attempt("shield", name, "600 9.5px", () => [at], 10)) signs.push({ name, at });
      }
    }
  }

  streets(streets) {
    const stretches = [];
    for (const [name, ends] of this.zoom < STREETS_FROM_ZOOM ? [] : streets()) {
      const signs = [];
      for (let at = 0; at < ends.length; at += 2) {
        const line = this.clip(ends[at], ends[at + 1]);
        if (line) stretches.push({ name, signs, line, length: line[0].distanceTo(line[1]) });
      }
    }
    stretches.sort((a, b) => b.length - a.length).forEach((stretch) => this.street(stretch));
  }

  clip(start, end) {
    if (!this.view.intersects([start, end])) return false;
    return L.LineUtil.clipSegment(this.space.pixel(start), this.space.pixel(end), L.bounds([0, 0], this.space.size));
  }

  // A slanting name takes a chain of small boxes.
  street({ name, signs, line, length }) {
    const width = length > 25 ? widthOf(name, font("11px")) : Infinity;
    if (length < 0.75 * width) return;
    const [start, end] = line[0].x < line[1].x ? line : [line[1], line[0]];
    const ahead = end.subtract(start).divideBy(length);
    const links = Math.ceil(width / 9);
    for (const share of length > 2 * width ? [0.5, 0.25, 0.75] : [0.5]) {
      const at = start.add(ahead.multiplyBy(share * length));
      const chain = Array.from({ length: links + 1 }, (_, n) => box(at.add(ahead.multiplyBy(width * (n / links - 0.5))), 13));
      if (signs.some((sign) => sign.distanceTo(at) < REPEAT_PX) || !this.space.claim(...chain)) continue;
      this.write("street", name, "11px", at, Math.atan2(ahead.y, ahead.x));
      signs.push(at);
    }
  }
}

// Gives a map its controls, ground and names. `map.arrange()` lays it out again, and calls
// `map.placePins(space, nameTowns)` first: the pins choose when the largest towns get their turn.
// `map.placeArrows(space)` has what is left.
function dress(map, backdrop) {
  L.control.zoom({ zoomInTitle: tr("Zoom in"), zoomOutTitle: tr("Zoom out") }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  map.attributionControl.setPrefix("Leaflet").addAttribution(element("", backdrop.credit).innerHTML);
  map.getContainer().parentElement.append(map.attributionControl.getContainer());
  map.getContainer().classList.toggle("no-zones", !backdrop.zones.length);
  drawGround(map, backdrop);
  const pane = map.createPane("labels");
  pane.ariaHidden = true;
  const unpacked = (named) => named.map(([name, steps]) => [name, unpack(steps)]);
  const [numbers, streets] = [unpacked(backdrop.numbers), once(() => unpacked(backdrop.streets))];
  map.placePins = map.placeArrows = () => {};
  map.arrange = () => {
    const lettering = new Lettering(new Space(map));
    map.placePins(lettering.space, () => lettering.places(backdrop.places, Math.min(map.getSize().x, map.getSize().y) / 70));
    lettering.zones(backdrop.zones);
    lettering.places(backdrop.places.filter(([, , , size]) => size < 2));
    lettering.numbers(numbers);
    lettering.places(backdrop.places);
    lettering.streets(streets);
    map.placeArrows(lettering.space);
    pane.replaceChildren(...lettering.labels);
  };
  return map.on("zoomstart", () => pane.replaceChildren()).on("moveend", () => map.arrange());
}
