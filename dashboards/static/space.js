"use strict";
// Which pixels of a map are taken, so that nothing is drawn over anything else.

const CELL_PX = 64;

class Space {
  // The map's controls, and any element marked as standing over it, are taken from the start.
  constructor(map) {
    [this.map, this.size, this.cells] = [map, map.getSize(), new Map()];
    const frame = map.getContainer().getBoundingClientRect();
    for (const control of map.getContainer().parentElement.querySelectorAll(".map .leaflet-control, .over-map")) {
      const { left, top, width, height } = control.getBoundingClientRect();
      if (width) this.take(box({ x: left - frame.left + width / 2, y: top - frame.top + height / 2 }, width + 6, height + 6));
    }
  }

  pixel(at) {
    return this.map.latLngToContainerPoint(at);
  }

  holds([left, top, right, bottom]) {
    return left >= 0 && top >= 0 && right <= this.size.x && bottom <= this.size.y;
  }

  isFree(own, overDots = false) {
    const meets = (other) => !(overDots && other.isDot) && own[0] < other[2] && other[0] < own[2] && own[1] < other[3] && other[1] < own[3];
    return !cellsOf(own).some((cell) => this.cells.get(cell)?.some(meets));
  }

  take(own) {
    for (const cell of cellsOf(own)) {
      if (!this.cells.has(cell)) this.cells.set(cell, []);
      this.cells.get(cell).push(own);
    }
  }

  // A stop's own few pixels, which a pin may cover and a name may not.
  keepDot(at) {
    const own = box(this.pixel(at), 7);
    if (this.holds(own)) this.take(Object.assign(own, { isDot: true }));
  }

  // Takes all of the boxes or none, and says which.
  claim(...boxes) {
    const fits = boxes.every((each) => this.holds(each) && this.isFree(each));
    if (fits) boxes.forEach((each) => this.take(each));
    return fits;
  }
}

function box({ x, y }, width, height = width) {
  return [x - width / 2, y - height / 2, x + width / 2, y + height / 2];
}

function cellsOf(own) {
  const [left, top, right, bottom] = own.map((pixels) => Math.floor(pixels / CELL_PX));
  const cells = [];
  for (let x = left; x <= right; x++) for (let y = top; y <= bottom; y++) cells.push(x * 4096 + y);
  return cells;
}

const ruler = document.createElement("canvas").getContext("2d");

function widthOf(text, font) {
  if (ruler.font !== font) ruler.font = font;
  return ruler.measureText(text).width;
}

// A font of the page's own family, such as font("700 12px").
function font(style) {
  return `${style} ${(font.family ??= getComputedStyle(document.body).fontFamily)}`;
}
