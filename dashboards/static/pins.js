"use strict";
// A plan's pins, arrows and audit labels. A pin that has no room shrinks to a dot.

const PIN_PX = 19;
const AUDIT_PX = 13;
const ARROW_SPACING_PX = 110;

function placeOf(row) {
  return L.latLng(Number(row.dataset.lat), Number(row.dataset.lon));
}

function openPopup(map, row) {
  const content = element("");
  content.append(...[...row.children].slice(1).map((part) => part.cloneNode(true)));
  const vehicle = row.closest(".route")?.querySelector("strong").textContent;
  content.querySelector("time")?.prepend(`${vehicle}, `);
  map.openPopup(content, placeOf(row), { offset: [0, -2] });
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

// Gives each pin its full size if it can have `size` pixels to itself, in the order given.
function thinOut(space, pins, size, rank = 0) {
  for (const pin of pins) {
    const own = box(space.pixel(pin.getLatLng()), size);
    const hasRoom = space.isFree(own, true);
    if (hasRoom) space.take(own);
    pin.getElement().classList.toggle("thinned", !hasRoom);
    if (pin.options.zIndexOffset !== (hasRoom ? rank : -5000)) pin.setZIndexOffset(hasRoom ? rank : -5000);
  }
}

// A rest at a stop would be under that stop's pin, so it stands beside it.
function placeRests(space, rests) {
  thinOut(space, rests, PIN_PX);
  for (const rest of rests) {
    const { classList } = rest.getElement();
    const corner = box(space.pixel(rest.getLatLng()).subtract([PIN_PX, PIN_PX]), PIN_PX - 4);
    if (classList.toggle("beside", classList.contains("thinned") && space.claim(corner))) classList.remove("thinned");
  }
}

// Shows each audit's delay beside it, where there is room.
function labelAudits(space, audits) {
  for (const audit of audits) {
    const anchor = audit.getElement();
    const width = widthOf(anchor.firstChild.dataset.delay, font("10px")) + 8;
    const own = box(space.pixel(audit.getLatLng()).add([9 + width / 2, 0]), width, 14);
    anchor.classList.toggle("labelled", !anchor.classList.contains("thinned") && space.claim(own));
  }
}

// Arrows stand an even number of pixels apart, so they are laid out again for each view.
function arrowsAlong(space, route) {
  const points = route.line.getLatLngs().map((at) => space.pixel(at));
  const arrows = [];
  let ahead = ARROW_SPACING_PX / 2;
  points.slice(1).forEach((end, index) => {
    const step = end.subtract(points[index]);
    const length = Math.hypot(step.x, step.y);
    for (; ahead < length; ahead += ARROW_SPACING_PX) {
      const at = points[index].add(step.multiplyBy(ahead / length));
      if (!space.claim(box(at, 10))) continue;
      const arrow = element("arrow");
      arrow.style.setProperty("--route", route.colour);
      arrow.style.transform = `translate(-50%, -50%) rotate(${Math.atan2(step.y, step.x)}rad)`;
      arrows.push(marker(space.map.containerPointToLatLng(at), arrow, { interactive: false, pane: "shadowPane" }));
    }
    ahead -= length;
  });
  return arrows;
}
